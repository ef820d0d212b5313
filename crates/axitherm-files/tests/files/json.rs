use axitherm_files::{InputError, Json, Source};
use proptest::prelude::*;
use serde::Deserialize;

fn parse(text: &str) -> Result<Json, InputError> {
    Json::parse(Source::new("m", text))
}

#[test]
fn comments_and_trailing_commas_are_allowed_and_order_is_kept() {
    let json = parse("// é\n{\"z\": [1, /* ] */ 2, ],\u{a0}\"a\": \"// \\\",]\", // end\n}").unwrap();
    assert_eq!(json.value().to_string(), r#"{"z":[1,2],"a":"// \",]"}"#);
}

#[test]
fn escaped_keys_are_found() {
    let json = parse(r#"{"\ud83d\ude00": [true, {"\u00e9": null}]}"#).unwrap();
    assert!(json.contains(&["😀".into(), 1.into(), "é".into()]));
}

#[test]
fn syntax_errors_name_their_place_and_cause() {
    let deep = "[".repeat(100_000);
    for (text, start) in [
        ("{\"a\": 1\n \"b\": 2}", "m:1:8: a comma is missing"),
        ("[1 2]", "m:1:3: a comma is missing"),
        ("{'a': 1}", "m:1:2: single quotes"),
        ("{“a”: 1}", "m:1:2: typographic quotes"),
        ("{a: 1}", "m:1:2: a key must be in double quotes"),
        ("{\"a\": 1,5}", "m:1:9: a number has a decimal comma"),
        ("{\"a\": .5}", "m:1:7: this is not a valid number"),
        ("{\"a\": bore}", "m:1:7: expected a value"),
        ("{\"a\": 2 * 3}", "m:1:9: unexpected `*`"),
        ("{\"a\": 1,\n\"a\": 2}", "m:2:1: duplicate key `a`"),
        ("{\"a\": [1}", "m:1:9: `}` does not match"),
        ("{\"a\": \"b\n}", "m:1:7: this text has no closing"),
        ("[,]", "m:1:2: a comma with no value"),
        ("[1e999]", "m:1:6: this number is too large"),
        ("{\"a\": [1]\n\n", "m:1:10: the file ends too early"),
        ("[] /* ", "m:1:4: this comment is never closed"),
        ("// nothing", "m: the file is empty"),
        (&deep, "m:1:128: lists and objects are nested too deeply"),
    ] {
        let shown = parse(text).unwrap_err().to_string();
        assert!(shown.starts_with(start), "{shown}");
    }
}

#[test]
fn an_error_falls_back_to_the_deepest_ancestor() {
    let json = parse("{\n\"a\": [\n0,\n{\"b\": 1}]}").unwrap();
    let path = ["a".into(), 1.into(), "c".into()];
    assert!(json.contains(&path[..2]) && !json.contains(&path));
    assert!(json.error_at(&path, "x").to_string().starts_with("m:4:1: x"));
}

#[test]
fn type_errors_are_in_plain_words() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code, reason = "only the errors matter")]
    struct Part {
        size: f64,
        span: Option<[f64; 2]>,
        shape: Option<Shape>,
    }
    #[derive(Debug, Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Shape {
        Circle,
        Polygon {},
    }
    for (text, start, help) in [
        (r#"[{"sise": 1}]"#, "m:1:3: unknown key `sise`", Some("did you mean `size`?")),
        (r#"[{"shape": "circel"}]"#, "m:1:3: unknown choice `circel`", Some("did you mean `circle`?")),
        (r#"[{"shape": {"poligon": {}}}]"#, "m:1:13: unknown key `poligon`", Some("did you mean `polygon`?")),
        (r#"[{}]"#, "m:1:2: item 1 of the document needs the key `size`", None),
        (r#"[{"size": "big"}]"#, "m:1:3: `size` must be a number, not the text \"big\"", None),
        (r#"[{"span": [1]}]"#, "m:1:3: `span` must be a list of 2 items, not a list of 1", None),
        (r#"[3]"#, "m:1:2: item 1 of the document must be an object {...}, not 3", None),
    ] {
        let error = parse(text).unwrap().deserialize::<Vec<Part>>().unwrap_err();
        assert!(error.to_string().starts_with(start), "{error}");
        assert_eq!(error.help_text(), help);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn strict_json_is_accepted_and_all_else_is_placed(text in r#"[\[\]{},:"\\/*1aé \n]{0,12}"#) {
        match (parse(&text), serde_json::from_str::<serde_json::Value>(&text)) {
            (Ok(json), Ok(value)) => prop_assert_eq!(json.value(), &value),
            (Ok(_), Err(_)) => prop_assert!(text.contains([',', '/'])),
            (Err(error), strict) => prop_assert!(strict.is_err() && error.file() == Some("m")),
        }
    }
}
