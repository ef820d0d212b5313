use axitherm_report::{Cell, Csv, Html, TextTable, rounded, significant};

use crate::AWKWARD;

#[test]
fn significant_digits() {
    for (value, digits, text) in [
        (603.956, 5, "603.96"),
        (9.9996, 4, "10"),
        (12345.6, 3, "12346"),
        (999_999.9, 3, "1e6"),
        (-0.000_123_45, 2, "-0.00012"),
        (1.26e-7, 2, "1.3e-7"),
        (-0.0, 3, "0"),
        (f64::NAN, 3, "NaN"),
    ] {
        assert_eq!(significant(value, digits), text);
    }
}

#[test]
fn a_value_ends_where_its_error_does() {
    for (value, error, texts) in [
        (603.956_789, 0.0312, ["603.96", "0.04"]),
        (603.956_789, 0.0121, ["603.957", "0.013"]),
        (20.0, 0.3, ["20.0", "0.3"]),
        (9.9996, 0.096, ["10.00", "0.10"]),
        (12_345.6, 412.0, ["12300", "500"]),
        (1.172_345e7, 2.04e4, ["1.1723e7", "21000"]),
        (-4.567_89e-12, 3.3e-15, ["-4.568e-12", "4e-15"]),
        (-1e-13, 0.04, ["0.00", "0.04"]),
        (1e-20, 4e-12, ["0", "4e-12"]),
        (120.0, 1e-13, ["120.000000", "1e-6"]),
        (2.5, 0.0, ["2.5", "0"]),
    ] {
        assert_eq!(rounded(value, error), texts);
    }
}

#[test]
fn errors_line_up() {
    let mut table = TextTable::default();
    table.row(["603.9 ± 0.4", "a"]).row(["7.123 ± 0.012", "b"]);
    assert_eq!(table.to_string(), "603.9 ± 0.4    a\n7.123 ± 0.012  b\n");
}

#[test]
fn csv_keeps_numbers_exact_and_names_as_text() {
    let mut csv = Csv::new([AWKWARD, "-2", "-x", " @sum"]);
    csv.row([0.1 + 0.2, -1e-300, f64::NAN, 12.0]);
    let header = "\"'=<b>\"\"a\"\" & b</b>,|\u{fffd}[2J \",-2,'-x,' @sum";
    assert_eq!(csv.to_string(), format!("{header}\n0.30000000000000004,-1e-300,,12\n"));
}

#[test]
fn columns_line_up() {
    let mut table = TextTable::new(["name", "°C"]);
    table.row([Cell::from("銅|*"), 603.956_789.into()]).row(["a_b", "7"]).row(["short"]);
    assert_eq!(table.to_string(), "name        °C\n-----  -------\n銅|*   603.957\na_b          7\nshort\n");
    let lines =
        ["| name   |      °C |", "| ------ | ------: |", "| 銅\\|\\* | 603.957 |", "| a_b    |       7 |"];
    assert_eq!(table.markdown().lines().take(4).collect::<Vec<_>>(), lines);
}

#[test]
fn html_escapes_every_text() {
    let mut page = Html::new(AWKWARD);
    page.heading(AWKWARD).subheading(AWKWARD).paragraph(AWKWARD).notice(Cell::warning(AWKWARD)).code(AWKWARD);
    page.list([AWKWARD]).key_values([(AWKWARD, AWKWARD)]).figure("", AWKWARD).footer(AWKWARD);
    page.details(AWKWARD, |page| {
        page.table([AWKWARD], [[Cell::fail(AWKWARD)]]);
    });
    let source = page.to_string();
    assert!(!source.contains("<b>") && !source.contains('\u{1b}'));
    assert_eq!(source.matches("&lt;b&gt;&quot;a&quot; &amp; b").count(), 15);
}
