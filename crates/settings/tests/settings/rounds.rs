use dpd_settings::Settings;

use crate::fit;

#[test]
fn a_later_round_inherits_what_the_user_has_not_chosen() {
    let last =
        fit("example=rapp&layers=1&iterations=2&predistorter=mp&terms=4&papr=8").model.unwrap();
    let inherited = |query: &str| {
        let mut settings = Settings::parse(query).unwrap();
        settings.inherit(&last, |name| query.contains(name)).unwrap();
        settings.to_query()
    };
    assert_eq!(inherited(""), "imbalance=auto&papr=8&predistorter=mp&task=linearise&terms=4");
    assert_eq!(inherited("papr=&terms=9"), "imbalance=auto&predistorter=mp&task=linearise&terms=9");
    // Four terms of a polynomial say nothing of how many tables are wanted.
    assert_eq!(
        inherited("predistorter=lut"),
        "imbalance=auto&papr=8&predistorter=lut&task=linearise"
    );
}
