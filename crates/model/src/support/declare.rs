//! One table for a fixed vocabulary.

/// Defines `ALL` and `declaration` for an enum from one table, so that a value without a row does
/// not compile and a row is never missing from the list. A row whose key is a wider pattern
/// names the value that stands for it in the list: `[Power(_)] like Power(2) => …`.
macro_rules! declare {
    ($name:ty: $declaration:ty { $([$($key:tt)+] $(like $example:expr)? => $row:expr,)+ }) => {
        impl $name {
            const ALL: &[$name] = &[$(declare!(@value [$($key)+] $($example)?)),+];

            pub fn declaration(self) -> &'static $declaration {
                match self {
                    $($($key)+ => &const { $row },)+
                }
            }
        }
    };
    (@value [$($key:tt)+]) => { $($key)+ };
    (@value [$($key:tt)+] $example:expr) => { $example };
}

pub(crate) use declare;
