//! The types that a file without a header may have.

use num_complex::Complex64;

use crate::datatype::Datatype;
use crate::number::Kind;

/// How the samples of a file without a header are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawType {
    /// SigMF's name for it, but for `cf32_blocks`.
    pub name: &'static str,
    /// Its name for the user.
    pub label: &'static str,
}

pub(crate) const FLOAT32: RawType = RawType { name: "cf32_le", label: "float32" };
pub(crate) const BLOCKS: RawType =
    RawType { name: "cf32_blocks", label: "float32, all I then all Q" };

/// The first release's types. [`RawType::ALL`] has more.
pub const RAW_TYPES: [RawType; 11] = [
    FLOAT32,
    RawType { name: "cf64_le", label: "float64" },
    RawType { name: "ci16_le", label: "int16" },
    RawType { name: "ci32_le", label: "int32" },
    RawType { name: "ci8", label: "int8" },
    RawType { name: "cu8", label: "uint8" },
    RawType { name: "cf32_be", label: "float32, big-endian" },
    RawType { name: "cf64_be", label: "float64, big-endian" },
    RawType { name: "ci16_be", label: "int16, big-endian" },
    RawType { name: "ci32_be", label: "int32, big-endian" },
    BLOCKS,
];

impl RawType {
    /// Every type that can be read and written.
    pub const ALL: &[Self] = &{
        let mut all =
            [Self { name: "cu16_le", label: "offset-binary 16 bits" }; RAW_TYPES.len() + 2];
        all.split_at_mut(RAW_TYPES.len()).0.copy_from_slice(&RAW_TYPES);
        all[RAW_TYPES.len() + 1] =
            Self { name: "cu16_be", label: "offset-binary 16 bits, big-endian" };
        all
    };

    /// The type with this name, such as `cf32_le`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|raw_type| raw_type.name == name)
    }

    /// Whether it holds whole numbers, of which the full range stands for ±1.
    #[doc(hidden)]
    pub fn is_integer(self) -> bool {
        self.datatype().number.kind != Kind::Float
    }

    /// What a stored 1 is read as.
    pub(crate) fn unit(self) -> f64 {
        let number = self.datatype().number;
        if number.kind == Kind::Float { 1.0 } else { (1.0 - 8.0 * number.size as f64).exp2() }
    }

    pub(crate) fn datatype(self) -> Datatype {
        let name = if self == BLOCKS { FLOAT32.name } else { self.name };
        Datatype::parse(name).expect("the table has only valid names")
    }

    /// The number of samples in `bytes`, and a reader for them.
    pub(crate) fn samples(self, bytes: &[u8]) -> (usize, impl Fn(usize) -> Complex64) {
        let datatype = self.datatype();
        let (len, in_blocks) = (bytes.len() / datatype.size(), self == BLOCKS);
        let part = move |index| datatype.number.get_scaled(bytes, index);
        let sample = move |n: usize| match in_blocks {
            true => Complex64::new(part(n), part(len + n)),
            false => Complex64::new(part(2 * n), part(2 * n + 1)),
        };
        (len, sample)
    }
}
