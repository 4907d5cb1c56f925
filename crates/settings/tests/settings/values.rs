use dpd_optim::{Domain, METHODS};
use dpd_settings::Settings;
use dpd_settings::table::GROUPS;

#[test]
fn a_query_round_trips_in_any_order() {
    let settings = Settings::parse("step=1e-2&input=a+%26+b&method=ADAM&layers=3.0").unwrap();
    assert_eq!(settings.to_query(), "input=a+%26+b&layers=3&method=adam&step=0.01");
    assert_eq!(Settings::parse(&settings.to_query()).unwrap(), settings);
}

#[test]
fn a_bad_setting_is_named_and_the_rest_are_kept() {
    let (settings, problems) = Settings::from_query("seed=7&layers=-1&method=adam&memory=3&x=1");
    assert_eq!(settings.to_query(), "method=adam&seed=7");
    let problems: Vec<_> = problems.into_iter().map(|problem| problem.0).collect();
    assert_eq!(problems[0], "The setting “layers” must be a whole number from 1 to 24, not “-1”.");
    assert!(problems[1].starts_with("“memory” is an option of lbfgs"));
    assert_eq!(problems[2], "There is no setting called “x”.");
}

#[test]
fn every_choice_in_the_table_can_be_used_and_no_name_is_taken_twice() {
    let parameters: Vec<_> = GROUPS.iter().flat_map(|(_, parameters)| *parameters).collect();
    for parameter in &parameters {
        assert_eq!(parameters.iter().filter(|other| other.name == parameter.name).count(), 1);
        assert!(METHODS.iter().flat_map(|m| m.parameters).all(|o| o.name != parameter.name));
        assert!(parameter.default.is_empty() || parameter.check(parameter.default).is_ok());
        let Domain::Choice { choices } = parameter.domain else { continue };
        for choice in choices {
            let settings =
                Settings::parse(&format!("{}={}", parameter.name, choice.value)).unwrap();
            let _ = (settings.task(), settings.init(), settings.shape().unwrap(), settings.form());
        }
    }
}

#[test]
fn a_plus_typed_into_the_address_is_kept() {
    assert_eq!(Settings::parse("method=cg&rule=prp+").unwrap().to_query(), "method=cg&rule=prp%2B");
}

#[test]
fn only_a_training_that_is_left_to_itself_may_get_longer_filters() {
    let may_lengthen = |query: &str| {
        let (settings, measurement) = super::open(&format!("example=rapp&task=amplifier&{query}"));
        settings.fit_config(&measurement).unwrap().may_lengthen
    };
    assert!(may_lengthen(""));
    for query in ["layers=2", "method=lbfgs", "ridge=0.001", "iterations=50"] {
        assert!(!may_lengthen(query), "{query}");
    }
}

#[test]
fn a_model_that_got_longer_filters_has_them_in_its_settings() {
    let (settings, mut measurement) = super::open("example=rapp&task=amplifier&layers=1");
    // One layer cannot reach this echo without them.
    let output = &mut measurement.capture.output;
    for at in (30..output.len()).rev() {
        output[at] = output[at] + 0.03 * output[at - 30];
    }
    let mut config = settings.fit_config(&measurement).unwrap();
    config.may_lengthen = true;
    let fitted = super::fit_with(&measurement, &config);
    for recorded in [fitted.report.settings, fitted.model.unwrap().settings] {
        assert!(recorded.to_string().contains("table-taps=63"), "{recorded}");
    }
}
