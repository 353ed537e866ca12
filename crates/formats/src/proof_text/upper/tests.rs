use kappasat_check::upper::argument::{Argument, Atom, Sort};
use kappasat_check::upper::count::{tallies, variable};
use kappasat_check::upper::series::number;
use kappasat_check::upper::{Setting, Size};

use super::formula::{Names, written};
use crate::automata::Class;
use crate::problem::{Formula, Problem};
use crate::support::limits::Stop;

#[test]
fn a_written_count_has_the_values_of_its_series() {
    let mut compared = 0;
    for classes in [["regular", "suffix-free"], ["prefix-closed", "left-ideal"], ["right-ideal", "regular"]] {
        let classes: [Class; 2] = classes.map(|name| name.parse().unwrap());
        let problem = Problem::of_classes("union(product(K,reverse(K)),L)", &classes, None, 1).unwrap();
        let setting = Setting::new(&problem, &[Size::AtLeast(3); 2], &[]).unwrap();
        let [p, s, q] = [0, 1, 2].map(|index| setting.construction.parts[index].slot);
        let invariant = vec![
            vec![Atom::Has(p, Sort::Final).is(false), Atom::HasTwo(s, Sort::Other).is(false)],
            vec![Atom::Meet(p, s).is(true), Atom::Has(q, Sort::OtherNonFinal).is(true)],
            vec![Atom::SomeFinal(1, Sort::OtherFinal).is(true), Atom::Lacks(s, Sort::Final).is(false)],
        ];
        let names = [(0, 'm', 'f'), (1, 'n', 'g')].map(|(i, size, finals)| Names {
            shape: &setting.shapes[i],
            size,
            finals,
        });
        for tally in
            tallies(&setting, &Argument { invariant, ..Argument::default() }, &Stop::default()).unwrap()
        {
            let formula: Formula = written(&tally.ordinary, &names).parse().unwrap();
            for numbers in [[0, 0, 0, 0], [1, 2, 0, 3], [3, 0, 2, 1], [4, 5, 3, 2]] {
                let mut series = tally.ordinary.clone();
                let mut variables = Vec::new();
                for Names { shape, size, finals } in &names {
                    let count = |is_final: bool| {
                        if shape.others_final == Some(!is_final) {
                            0
                        } else {
                            numbers[variable(shape.index, is_final)]
                        }
                    };
                    variables.extend([
                        (*size, shape.named.len() + count(true) + count(false)),
                        (*finals, count(true)),
                    ]);
                    for is_final in [true, false] {
                        let own = variable(shape.index, is_final);
                        series = series.shifted(own, count(is_final) as u32).at_zero(own);
                    }
                }
                assert_eq!(
                    series.as_constant(),
                    Some(number(formula.integer(&variables).unwrap())),
                    "{formula}"
                );
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 20);
}
