use super::{reads, reads_without, refuses, warns, warns_once};

#[test]
fn one_table_is_read_however_it_is_laid_out() {
    for text in [
        ",a,b\n->p,q,p\nq,q,r\n*r,q,p",
        "\"state\", \"a\", \"b\", \"start\", \"accepting?\"\n\"q\", \"q\", \"r\", FALSE, FALSE\np, q, p, TRUE, FALSE\nr, q, p, FALSE, TRUE",
        "initial\tfinal\tstate\ta\tb\nx\t\t0\t1\t0\n\t\t1\t1\t2\n\tx\t2\t1\t0",
        "> > δ,a,b\n> > >p,q,p\n>\n> > q,q,r\n> > *r,q,p",
        "| δ | *a* | _b_ |\n| → *s*<sub>0</sub> | *s*1 | s0 |\n| *s*1 | s1 | *s2* |\n| * *s*2 | s1 | s0 |",
        "| State | on 'a' | on `b` |\n| p — start | p or q | p |\n| q | nowhere | r |\n| r [final] | | |",
        "state,a,b,final\n>p,q,p,x\nq,q,r,x\nr,q,p,✓",
        "\\[ \\begin{array}{c|cc} \\delta & a & b \\\\ \\hline \\to p & q & p \\\\[2pt] q & q & r \\\\ \\ast\\,r & q & p \\end{array} \\]",
        "<b>state</b>,a,b\n→0,1.0,0\n1,1,2.0\n2 (F),1,0",
        "Start state (q0): $q_{10}$\nAccept / Final States: q12\nδ,a,b\nq10,$q_{11}$,q10\nq11,q11,q12\nq12,q11,q10",
        "| State | on a it goes to | Next state on b |\n| >p | p or q | p |\n| q | - | r |\n| *r | - | - |",
        "from,via,to\n→p,\"a,b\",p\np,a,q\nq,b,r (final)",
        "δ,a,b\nstart,seen,start\nseen,seen,final\nfinal,seen,start\ninitial: start\nfinal: final",
        "δ,a,b\np,q,p\nq,q,r\nr,q,p\n,,\nstart,p,\nfinal,r,",
        "# DFA\n\n| State | `a` | `b` |\n|:-:|:-:|:-:|\n| $\\to q_0$ | $q_1$ | $q_0$ |\n| q₁ | q₁ | q<sub>2</sub> |\n| **\\*q2** | q_1 | q0 |",
        "a b\n→0 1 0\n1 1 2\n2* 1 0",
        "Current state | a  b\n--------------+-----\n> A | B  A\n  B | B  C\n← C | B  A",
        "┌────┬───┬───┐\n│    │ a │ b │\n├────┼───┼───┤\n│ →p │ q │ p │\n│  q │ q │ *r│\n│ *r │ q │ p │\n└────┴───┴───┘",
        "Q = {p, q, r}\nΣ = {a, b}\nq0 = p, F = {r}\nδ\t\ta\tb\np\tq\tp\nq\tq\tr\nr\tq\tp",
        "\\begin{tabular}{c|cc}\n & $a$ & $b$ \\\\ \\hline\n$\\rightarrow p$ & $q$ & $p$ \\\\\n$q$ & $q$ & $r$ \\\\\n$*r$ & $q$ & $p$\n\\end{tabular}",
        "State,a,b,Final\n→p,q,p,F\nq,q,r,F\nr,q,p,T",
        "a,b,Final,State,Word\n1,0,,0,ε\n1,2,,1,a\n1,0,F,2,ab",
        ",→p,q,*r\na,q,q,q\nb,p,r,p",
        "letter;0;1;2\na;1;1;1\nb;0;2;0\ninitial;yes;no;no\nfinal;0;0;1",
        "     → 0   1   * 2\na      1   1     1\nb      0   2     0",
        "state,a,b\n→p,\"p,q\",p\nq,,r\n*r,-,∅",
        "state,a,b,ε\n→s,{},{},{p}\np,{p,q},{p},{}\nq,{},{r},{}\n*r,{},{},{}",
        "     a       b\n→p   p, q    p\n q           r\n*r",
        "| | a | b |\n|-|-|-|\n| →p | p q | p |\n| q | | r |\n| *r | | |",
        "| δ | a | b |\n| →{p} | {p,q} | {p} |\n| {p, q} | {q,p} | {p,r} |\n| *{p,r} | {p, q} | p |",
        "from,to,symbol\np,p,\"a,b\"\np,q,a\nq,r,b\nstart,p\nfinal,r",
        "start: 0\naccept: 2\n0 a 0\n0 b 0\n0 a 1\n1 b 2",
    ] {
        reads(text, "(a|b)*ab");
    }
}

#[test]
fn a_title_a_caption_or_a_column_of_row_numbers_is_passed_over_with_a_warning() {
    for text in [
        "State,Input,\n,a,b\np (start),q,p\nq,q,r\nr (final),q,p",
        "sep=;\nEnds in ab;;;\n;;;\n;State;a;b\n→;p;q;p\n;;;\n;q;q;r\n*;r;q;p\n",
        "From the notes\n\n> | δ | a | b |\n> |---|---|---|\n> | >p | q | p |\n> | q | q | r |\n> | *r | q | p |",
        "% ab\n\\begin{table}[h]\n\\begin{tabular}{@{}lll@{}}\n & \\(a\\) & \\(b\\) \\\\ % letters\n\\(\\to q_0\\) & \\(q_1\\) & \\(q_0\\) \\\\ \\cline{1-2}\n\
         \\(q_1\\) & \\(q_1\\) & \\(q_2\\) \\\\\n\\(q_2^\\star\\) & \\(q_1\\) & \\(q_0\\) \\\\\n\\end{tabular}\n\\caption{Ends in ab}\n\\end{table}",
        "<!DOCTYPE html><h1>Ends in ab</h1>\n<TABLE border=1><tr><th rowspan=2>State<th colspan=\"2\">Input\n<tr><th>a<th>b\n\
         <tr>\n<td>&rarr; q<sub>0</sub></td>\n<td>{q0, q1}</td><td>q0</td></tr><!-- <tr> -->\n<tr><td>q1<td>&empty;<td>q2<tr><td>*q2<td><td></TABLE>",
        ",state,a,b,final\n0,>p,q,p,0\n1,q,q,r,0\n2,r,q,p,1",
        "Finite Automaton (ends in ab)\n\n      a   b\n-> 0  1   0\n   1  1   2\n * 2  1   0",
    ] {
        reads_without(1, text, "(a|b)*ab");
    }
    for text in ["Odd ones\n    0  1\n→0  0  1\n*1  1  0", "An odd number\nZustand 0 1\n→0 0 1\n*1 1 0"] {
        reads_without(1, text, "0*1(0|10*1)*");
    }
}

#[test]
fn numbers_serve_as_letters_and_as_states() {
    for text in [
        "state,0,1\n0,0,1\n1,1,0\nstart: 0\nfinal: 1",
        ",→0,*1\n0,0,1\n1,1,0",
        "Zustand,0,1,final\n>0,0,1,no\n1,1,0,yes",
        "0 1\n→1 1 2\n*2 2 1",
    ] {
        reads(text, "0*1(0|10*1)*");
    }
    warns(",0,1\n0,0,1\n1,1,1\nstart: 0\nfinal: 1", "0*1(0|1)*", "the rows are read as states");
    reads("letter,0,1\n0,1,1\n1,0,0\nstart: 0\nfinal: 1", "(0|1)*0");
}

#[test]
fn neither_a_title_nor_an_idle_row_is_taken_for_the_header() {
    reads_without(1, "A DFA\n →* p\na p", "a*");
    reads_without(1, "My automaton\n p\n0 p\n1 p\nstart: p\nfinal: p", "(0|1)*");
    reads("δ  | go on\n→0 | 1  0\n*1 | 1  1", "\"on\"*\"go\"(\"go\"|\"on\")*");
    reads("   |  1\n a |\n b |  1\nInitial state: [ 1 ]\nAccepting state: [ 1 ]", "b*|a∅");
    reads("δ,0\np,\nq,s\n>*r,t\n*s,r\n*t,", "0?");
    reads("| letter | 1 | 2 |\n| a | 1 | 2 |\nstart: 2\nfinal: 2", "a*");
    reads("δ,a\nodd,even\nstart,odd\neven,odd\nstart: start\nfinal: odd", "a(aa)*");
}

#[test]
fn two_tables_are_two_operands() {
    reads_without(
        1,
        "found: union, κ ≥ 4\n\nK    a  b\n→ 0  1  0\n *1  1  1\n\nL    a  b\n→ 0  0  1\n *1  1  1",
        "b*a(a|b)*;a*b(a|b)*",
    );
    reads("start: 0\nfinal: 1\n,a\n0,1\n1,0\nstart: 0\nfinal: 0\n,a\n0,1\n1,0", "a(aa)*;(aa)*");
    warns(
        "L    a\n→ 0  1\n *1  1\n\na: (0,1)\nfinal: 1",
        "a(aa)*",
        "the table and the transformations differ",
    );
}

#[test]
fn what_gap_displays_is_read_with_its_holes() {
    let marks = "Initial state:   [ 1 ]\nAccepting state: [ 3 ]\n";
    reads(
        &format!(
            "   |  1  2  3  \n--------------\n a |  2        \n b |     3  3  \n c |           \n{marks}"
        ),
        "ab^+|c∅",
    );
    reads(
        &format!("   |  1          2       3\n---------\n a | [ 1, 2 ]\n @ |            [ 3 ]\n{marks}"),
        "a^+",
    );
    reads(&format!("1    a   2\n2    b   [ 3, 10 ]\n10   epsilon   [ 1 ]\n{marks}"), "(ab)^+");
    reads("   |  1  2  3\n a |  2  3\nInitial state: [ 1 ]\nAccepting states: [ 1 .. 3 ]", "ε|a|aa");
    reads("   |  1  2  3\n a |  2  3\nInitial state: [ 1 ]\nAccepting states: [ 1,\n  3 ]", "ε|aa");
    reads("   |  1  2\n 1 |  2  2\n 2 |  1  1\nInitial state:   [ 1 ]\nAccepting state: [ 2 ]", "(1|2)*1");
}

#[test]
fn a_doubtful_table_is_refused_or_told_of() {
    for (text, said) in [
        ("δ,a\np,q\n*q,p", "line 1: the table marks no initial state"),
        ("δ,a,b\n→p,q,p\nq,p,q", "line 1: the table marks no final state"),
        ("δ,a,b\n→p,q,p\n*q,x,q", "line 3: 'x' is no state of the table"),
        ("δ,a,b\n→p,q,p\n*q,p,q\nq,q,q", "line 4: the state q is there twice"),
        ("δ,a,b\n→q0,q0q1,q0\nq1,,q2\n*q2,,", "line 2: 'q0q1' is no state of the table"),
        ("δ,a,a\n→p,q,p\n*q,p,q", "line 1: the letter a is there twice"),
        ("δ,a\n→p,q,p\n*q,p,q", "line 1: a column has cells but no letter"),
        ("δ a b\n→p q p\n*q p", "line 3: this row has too few cells"),
        ("→q0,q1,q0\n*q1,q0,q1", "line 1: the table needs a first row"),
        ("q0,q1,q2\n→q1,q1,q2\n*q2,q2,q1", "line 1: the table needs a first row"),
        ("δ,a\n→p,*q\nq,p", "line 2: '*q' has a mark"),
        ("δ,a\n→p,q\n*q,p\nfinal: p", "line 4: the table marks other states"),
        ("δ,a,b\n→p,q/0,p/1\nq,p/1,q/0", "line 2: this is a Mealy machine"),
        ("state,a,output\n→p,q,0\nq,p,1", "line 1: this is a Moore or Mealy machine"),
        ("| δ | a |\n| →p | (q, B, R) |\n| *q | - |", "a machine that writes"),
    ] {
        refuses(text, said);
    }
    warns("δ,a\n→p,q\n*q,p\nalso p accepts", "a(aa)*", "line 4: this is no part of the table");
}

#[test]
fn marks_that_contradict_each_other_are_refused() {
    for text in [
        "δ,a,accepting\n→p,q,yes\n*q,p,no",
        "δ,a,accepting\n→p,q,no\n*q,p,no",
        "δ,a,start\n→p,q,no\n*q,p,yes",
        "type,state,a\nfinal,→p,q\n,*q,p",
        "state,word,a\n→p,a,q\n*q,ε,p",
        "δ,a,final\n→p,q,no\nq,p,no\nfinal: q",
        "δ,→p,*q\na,q,p\nfinal,yes,no",
    ] {
        refuses(text, "the table marks other states");
    }
    refuses("δ,a\n→p,q\nq,p\nfinal: none\nfinal: q", "line 5: line 4 names other states as final");
    reads("δ,a,accepting\n→p,q,no\n*q,p,yes\nfinal: q", "a(aa)*");
}

#[test]
fn what_is_dropped_or_has_two_readings_gets_one_warning() {
    for (text, language, said) in [
        ("δ,a,meaning\n→p,q,even\n*q,p,odd", "a(aa)*", "line 1: the column 'meaning'"),
        ("δ,NFA states,a\n→A,\"{1,2}\",B\n*B,{3},A", "a(aa)*", "line 1: the column 'NFA states'"),
        ("δ,a,ε,ε-closure\n→p,,q,\"p,q\"\n*q,q,,q", "a*", "line 1: the column 'ε-closure'"),
        ("#,state,a\n1,→p,q\n2,*q,p", "a(aa)*", "line 1: the column '#'"),
        ("from,on,to,weight\n→p,a,*q,0.5\nq,a,p,1", "a(aa)*", "line 1: the column 'weight'"),
        ("δ,a\n→*p,q\n*q*,p", "(aa)*", "line 3: the stars around 'q' are read as emphasis"),
        ("p,x,q\n→0,0,1\n*1,1,1", "x*q(x|q)*", "line 1: 'x' and 'q' are read as letters"),
        ("δ,a\n→p,q\n*q,dead", "a", "line 3: 'dead' has no row"),
        (
            "δ,a\n→p,q\n*q,p\nOne remark\nand another",
            "a(aa)*",
            "line 4: this is no part of the table and is passed over, up to line 5",
        ),
        ("  →p *q\na  q  p\n#  p  p", "a(aa)*", "line 3: this looks like a row"),
        ("δ;→p;*q\n0;q;p\n#;;", "0(00)*|\"#\"∅", "line 3: '#' is read as a letter"),
        ("δ,F,T\n→0,1,0\n*1,1,0", "(F|T)*F", "line 1: the column 'F' is read as a letter"),
        ("δ,a,F\n→0,1,0\n1,0,1", "a(aa)*", "line 1: the column 'F' is read as marks"),
        (
            "von,mit,nach\n→0,0,1\n*1,1,1",
            "\"mit\"*\"nach\"(\"mit\"|\"nach\")*",
            "line 1: 'mit' and 'nach' are read as letters",
        ),
        ("δ,a\n→p,q\n→*q,p", "a*", "line 1: every state is read as initial"),
        ("δ,a\n→p,q\nq,p\nfinal: p\nfinal: q", "a*", "line 5: line 4 names other states as final"),
        ("Σ = {a}\nδ,a,b\n→*p,p,p", "(a|b)*", "line 1: 'b' is not in this alphabet"),
        (
            "δ,0,1,X\n→*p,p,p,p",
            "(0|1|X)*",
            "line 1: 'X' is read as a letter, although it does not look like '0'",
        ),
        ("δ,a,b,reach\n→*p,p,p,p", "(a|b|\"reach\")*", "line 1: 'reach' is read as a letter, although"),
        ("from,on,to\n→s1,a,*s2\ns2,a,s_1", "a", "line 3: the state 's_1' stands beside 's1'"),
        (
            "from,on,to\n→s1,a,*s2\ns2,a,s11",
            "a",
            "line 3: the state 's11' is not final, and has no transition",
        ),
        ("from,on,to\n→s1,a,*s2\ns22,a,s1", "a", "line 3: the state 's22' is not initial"),
    ] {
        warns_once(text, language, said);
    }
    reads("δ,→*p\ncoin,-\npush,p", "\"push\"*|\"coin\"∅");
    reads("from,on,to\n→*p,\"a,b\",p\nq,a,p\nq,b,p", "(a|b)*");
    reads_without(1, "Exercise 3\n & 0 & 1 \\\\\n→*0 & 1 & 0 \\\\\n1 & 1 & 1 \\\\", "1*|0∅");
    reads("δ,+,-\n→*p,p,", "\"+\"*|\"-\"∅");
    reads("δ,a\n→p,q\n# q,p,p was wrong\n*q,p", "a(aa)*");
}

#[test]
fn a_refusal_says_what_the_table_is_or_how_to_mend_it() {
    refuses(",s,t\ns,a,b\nt,,a\nstart: s", "line 1: this is an adjacency matrix");
    refuses("δ,a\n→p,q\n+q,p", "write * to mark a final state");
    refuses("δ,a\n→p,q\nq,p\nfinal: trap", "line 4: 'trap' is no state");
    refuses("δ & a \\\\ →p & q \\\\ *q & p \\\\ q & q \\\\", "the state q is there twice");
}

#[test]
fn one_slip_in_a_long_table_is_found_on_its_line() {
    let row = |q: usize| format!("q{q},q{},q{}\n", (q + 1) % 3000, if q == 1500 { 9999 } else { 0 });
    let rows: String = (0..3000).map(row).collect();
    refuses(&format!("δ,a,b\n→*{rows}"), "line 1502: 'q9999' is no state");
}
