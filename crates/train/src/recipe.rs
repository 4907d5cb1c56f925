//! Which model is trained, and how.

use dpd_model::{AnyModel, Cascade, Init, Shape, Skip};
use dpd_optim::{Budget, METHODS, Method, Options};
use dpd_results::Error;

use crate::cascade::{Uneven, identity};

/// Which model is trained, and how.
#[derive(Clone)]
#[non_exhaustive]
pub struct Recipe {
    /// The cascade's size and wiring.
    pub shape: Shape,
    /// If not empty, each layer's own sizes. Only [`crate::Trainer::plain`] trains such a cascade.
    pub layers: Vec<Shape>,
    /// The weights that it starts from.
    pub init: Init,
    /// Whether the shifted start leaves its input unchanged, whichever layers have a skip.
    pub starts_as_identity: bool,
    /// Seeds every random choice.
    pub seed: u64,
    /// Starts from random weights are added until there are this many, and the best is kept.
    pub starts: usize,
    /// With no limit, a training ends when it has converged.
    pub budget: Budget,
    /// A plain ridge, relative to the target's power. If absent, the penalty follows the noise.
    pub ridge: Option<f64>,
    pub(crate) method: &'static Method,
    pub(crate) options: Options,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            shape: Shape::default(),
            layers: Vec::new(),
            init: Init::Shifted,
            starts_as_identity: false,
            seed: 1,
            starts: 1,
            budget: Budget::default(),
            ridge: None,
            method: &METHODS[0],
            options: Options::default(),
        }
    }
}

impl Recipe {
    /// With one of [`METHODS`], and values for some of its options.
    pub fn with_method(self, name: &str, values: &[(&str, &str)]) -> Result<Self, Error> {
        let method =
            Method::named(name).ok_or_else(|| Error(format!("There is no method “{name}”.")))?;
        let mut options = Options::default();
        for (option, value) in values {
            let parameter = method.parameters.iter().find(|parameter| parameter.name == *option);
            let parameter = parameter
                .ok_or_else(|| Error(format!("“{option}” is not an option of {name}.")))?;
            options.set(parameter, value).map_err(Error)?;
        }
        Ok(Self { method, options, ..self })
    }

    /// The optimiser.
    pub fn method(&self) -> &'static Method {
        self.method
    }

    /// Whether the method is `auto`. The paper's are run on the problem as the paper sets it.
    pub fn is_automatic(&self) -> bool {
        self.method.name == METHODS[0].name
    }

    /// The model before any training.
    pub fn untrained(&self) -> Result<AnyModel, Error> {
        self.fresh_cascade().map(AnyModel::from)
    }

    /// The model's layout in a few characters.
    pub fn layout(&self) -> String {
        let blocks: Vec<_> = self.layers.iter().map(|layer| layer.blocks.to_string()).collect();
        if blocks.is_empty() {
            format!("{} × {}", self.shape.layers, self.shape.blocks)
        } else {
            format!("uneven {}", blocks.join(" + "))
        }
    }

    pub(crate) fn uneven(&self) -> Result<Option<Uneven>, Error> {
        if self.layers.is_empty() {
            return Ok(None);
        }
        Uneven::new(self.shape, &self.layers, |shape| self.start_of(shape)).map(Some)
    }

    pub(crate) fn fresh_cascade(&self) -> Result<Cascade, Error> {
        self.shape.validate()?;
        Ok(self.uneven()?.map_or_else(|| self.start_of(self.shape), |uneven| uneven.start))
    }

    fn start_of(&self, shape: Shape) -> Cascade {
        match self.init {
            Init::Shifted if self.starts_as_identity => identity(shape),
            init => Cascade::new(shape, init, self.seed),
        }
    }

    /// Whether the start is left to us: the paper's methods begin where the paper does.
    pub(crate) fn grows(&self) -> bool {
        self.is_automatic()
            && self.init == Init::Shifted
            && self.starts == 1
            && self.shape.skip == Skip::All
    }
}
