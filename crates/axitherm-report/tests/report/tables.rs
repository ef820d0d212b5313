use axitherm_report::{Cell, Csv, Html, TextTable, significant};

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
