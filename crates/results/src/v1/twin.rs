//! Declares a struct of the first release beside the one that has taken its place.

/// A struct with exactly these fields, and conversions to and from `$current`, through which it
/// is also stored. A field marked `each` or `optional` converts what it holds.
macro_rules! twin {
    ($(#[$about:meta])* $name:ident = $current:ty { $($field:ident: $($each:ident)? ($type:ty)),+ $(,)? }) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $(pub $field: $type),+
        }

        impl From<$current> for $name {
            fn from(current: $current) -> Self {
                Self { $($field: twin!(@convert $($each)? (current.$field))),+ }
            }
        }

        impl From<$name> for $current {
            #[allow(clippy::needless_update, reason = "the current struct may have more fields")]
            fn from(old: $name) -> Self {
                Self { $($field: twin!(@convert $($each)? (old.$field)),)+ ..Self::default() }
            }
        }

        impl $name {
            /// A copy, as today's type.
            pub fn current(&self) -> $current {
                self.clone().into()
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.current().serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$current>::deserialize(deserializer).map(Self::from)
            }
        }
    };
    (@convert ($value:expr)) => { $value.into() };
    (@convert optional ($value:expr)) => { $value.map(Into::into) };
    (@convert each ($value:expr)) => { $value.into_iter().map(Into::into).collect() };
}
pub(super) use twin;
