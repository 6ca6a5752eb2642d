//! The layout of each state type. Organisations store these, so a kind's name never changes.

use orderless_abi::{
    Hash,
    layout::{Layout, Shape},
};
use serde::de::DeserializeOwned;

use super::*;
use crate::layout::{LaidOut, StoresValues, leaf, shape_of};

/// What a counter counts is as fixed as a key.
fn amount<A: Amount>() -> Shape {
    Shape::plain(A::NAME, None)
}

impl<K: Key, V: LaidOut> LaidOut for Map<K, V> {
    fn layout() -> Layout {
        Layout::Map(K::shape(), V::layout().into())
    }
}

impl<T: LaidOut> LaidOut for Scoped<T> {
    fn layout() -> Layout {
        Layout::Scoped(T::layout().into())
    }
}

macro_rules! leaf {
    ($name:ident $(<$($parameter:ident: $bound:ident),+>)?, $keys:expr, $value:expr) => {
        impl $(<$($parameter: $bound),+>)? LaidOut for $name $(<$($parameter),+>)? {
            fn layout() -> Layout {
                leaf(stringify!($name), $keys, $value)
            }
        }
    };
}

leaf!(Register<T: DeserializeOwned>, [], Some(shape_of::<T>()));
leaf!(Published<T: DeserializeOwned>, [Hash::shape()], Some(shape_of::<T>()));
leaf!(Agreed<T: DeserializeOwned>, [], Some(shape_of::<T>()));
leaf!(AgreedMap<K: Key, V: DeserializeOwned>, [K::shape()], Some(shape_of::<V>()));
leaf!(Set<T: Key>, [T::shape()], None);
leaf!(Arrivals<T: Key>, [T::shape()], None);
leaf!(Roles<R: Key>, [R::shape()], None);
leaf!(Max<T: Key>, [T::shape()], None);
leaf!(Poll<C: Key>, [C::shape()], None);
leaf!(Scores<K: Key, A: Amount>, [K::shape(), amount::<A>()], None);
leaf!(Ranked<K: Key, S: Key>, [K::shape(), S::shape()], None);
leaf!(Counter<A: Amount>, [amount::<A>()], None);
leaf!(Sum<A: Amount>, [amount::<A>()], None);
leaf!(PnCounter, [], None);
leaf!(PnSum, [], None);

impl<T> StoresValues for Register<T> {
    type Value = T;
}

impl<T> StoresValues for Published<T> {
    type Value = T;
}

impl<T> StoresValues for Agreed<T> {
    type Value = T;
}

impl<K, V> StoresValues for AgreedMap<K, V> {
    type Value = V;
}

impl<K, V: StoresValues> StoresValues for Map<K, V> {
    type Value = V::Value;
}

impl<T: StoresValues> StoresValues for Scoped<T> {
    type Value = T::Value;
}
