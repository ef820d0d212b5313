//! Statements about public Rust items, which stop compiling when an item changes.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The auto traits, which a private field can take away unnoticed.
pub trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

/// The type has each of these traits.
macro_rules! implements {
    ($type:ty: $($trait:path),+) => {
        const _: fn() = {
            fn check<T: $($trait +)+>() {}
            check::<$type>
        };
    };
}

/// The struct has just these fields. One more would break a user's struct literal.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),+ $(,)? }) => {
        const _: fn($name) -> $name = |value| $name { $($field: std::convert::identity::<$type>(value.$field)),+ };
    };
}

/// The enum has just these variants. One more would break a user's `match`.
macro_rules! variants {
    ($name:ident {
        $($variant:ident $(($inner:ty))? $({ $($field:ident: $type:ty),+ })?),+ $(,)?
    }) => {
        const _: fn($name) = |value| match value {
            $($name::$variant { .. } => {})+
        };
        $(const _: fn($($inner)? $($($type),+)?) -> $name =
            variants!(@make $name $variant $(($inner))? $({ $($field),+ })?);)+
    };
    (@make $name:ident $variant:ident) => { || $name::$variant };
    (@make $name:ident $variant:ident ($inner:ty)) => { $name::$variant };
    (@make $name:ident $variant:ident { $($field:ident),+ }) => { |$($field),+| $name::$variant { $($field),+ } };
}

pub(super) use {fields, implements, variants};
