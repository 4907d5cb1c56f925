//! The races of the paper's tables.

pub struct Preset {
    /// Stands for `methods` in the `methods` setting.
    pub name: &'static str,
    pub label: &'static str,
    pub about: &'static str,
    pub methods: &'static str,
}

/// The first is the default.
pub const PRESETS: &[Preset] = &[
    Preset {
        name: "leaders",
        label: "Leaders",
        about: "The best of each of the paper's families, and this playground's own method.",
        methods: "auto,lbfgs,ssm,adam",
    },
    Preset {
        name: "quasi-newton",
        label: "Quasi-Newton",
        about: "Half of the paper's full-gradient table: DFP and BFGS by restart period, and \
                L-BFGS by memory.",
        methods: "dfp:100,dfp:200,dfp:300,dfp:400,dfp,bfgs:100,bfgs:200,bfgs:300,bfgs:400,bfgs,\
                  lbfgs:3,lbfgs:10,lbfgs:100,lbfgs:300,lbfgs:500,lbfgs:700,lbfgs:900",
    },
    Preset {
        name: "gradient",
        label: "Gradient",
        about: "The other half of the paper's full-gradient table: steepest descent, its \
                relatives, and eight kinds of conjugate gradients.",
        methods: "sdm,polyak:original,polyak:v1,polyak:v2,bb:1,bb:2,raider:0.1,raider:0.2,\
                  raider:0.3,cg:hs,cg:fr,cg:prp,cg:prp+,cg:cd,cg:ls,cg:dy,cg:nesterov",
    },
    Preset {
        name: "gauss-newton",
        label: "Gauss–Newton",
        about: "The paper's Gauss–Newton table. LM, 3SM and NsGN need every Jacobian row for each \
                step, so give them time.",
        methods: "lm:1,lm:2,lm:3,3sm,nsgn,ssm:0.3,ssm:0.6,ssm:1,ssm:2,ssm:3,ssm:4,ssm:5,ssm:6,\
                  ssm:7,ssm:8,ssm:10,ssm:11",
    },
    Preset {
        name: "stochastic",
        label: "Stochastic",
        about: "The paper's table of methods that step on small batches, each with its defaults.",
        methods: "asgd,adadelta,adagrad,adam,adamax,rmsprop,sgd,fast-adaptive",
    },
    Preset {
        name: "global",
        label: "Global",
        about: "The paper's table of annealing (jump, descent) and evolution (population, \
                descent). They need minutes to show their nature.",
        methods: "annealing:0.1:1500,annealing:0.1:2500,evolution:5:1000,evolution:50:100,\
                  evolution:10:2000,evolution:100:200",
    },
];
