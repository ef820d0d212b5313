use axitherm_files::{InputError, Source, Table};
use proptest::prelude::*;

fn parse(text: &str) -> Result<Table, InputError> {
    Table::parse(Source::new("t", text))
}

fn values(text: &str) -> Result<Vec<Vec<f64>>, InputError> {
    let table = parse(text)?;
    (0..table.headers().len()).map(|column| table.numbers(column)).collect()
}

#[test]
fn one_table_saved_in_many_ways() {
    for text in [
        "bore,load\n8,-1.5\n10.5,1200\n",
        "Bore;LOAD\n8;-1,5\n10,5;1200",
        "sep=|\nbore|load\n8|−1.5\n10.5|1\u{a0}200\n",
        "bore\tload\n8\t-1,5\n10,5\t1.200,0\n",
        "bore, load\n8, \"-1.5\"\n10.5,\"1,200\"\n",
        "\"bore\",\"load\"\n\"8\",\"-1,5\"\n\"10,5\",\"1200\"\n",
        "Run 3, second try\n\n# a note\nbore,load\n\n8,-1.5\n,\n10.5,1200\n\nMeasured on the rig\n",
        ";Title;;\n;;;\n;bore;;load\n;8;;-1,5\n;10,5;;1200\n",
        "power,1500\noperator,shift B\n\nbore,load\n8,-1.5\n10.5,1200\n",
        "  bore   load\n  ----   ----\n  8   -1.5\n  10.5   1.2D+03\n",
        "# bore load\n8 -1.5\n10.5 1200\n",
        "bore,load\n8,-1.5\nbore,load\n10.5,1200\n",
        "| bore | load |\n|---|---|\n| 8 | -1.5 |\n| 10.5 | 1200 |\n",
    ] {
        let table = parse(text).unwrap();
        let column = |name| table.column(name).and_then(|at| table.numbers(at));
        assert_eq!((column("bore"), column("load")), (Ok(vec![8.0, 10.5]), Ok(vec![-1.5, 1200.0])), "{text}");
        assert_eq!(table.headers().len(), 2, "{text}");
    }
}

#[test]
fn units_stand_in_the_header_or_below_it() {
    for header in ["T (°C),k [W/(m K)]", "T,k\n°C,W/(m K)", "T,k\n[°C],(W/(m K))", "T / °C,\"k\n(W/(m K))\""]
    {
        let table = parse(&format!("Title\n{header}\n20,1.5\n")).unwrap();
        assert_eq!(table.headers(), ["T", "k"], "{header}");
        assert_eq!((table.unit(0), table.unit(1), table.len()), (Some("°C"), Some("W/(m K)"), 1));
        assert_eq!(table.find_column("t [°c]"), Some(0));
    }
    assert_eq!(parse("z (mm) T (K)\n1 2\n").unwrap().unit(1), Some("K"));
}

#[test]
fn headers_may_be_missing_numeric_or_single() {
    assert_eq!(values("0,100\n10,200\n").unwrap(), [[0.0, 10.0], [100.0, 200.0]]);
    assert_eq!(values("Title\n0;1,5\n10;2,5\n").unwrap(), [[0.0, 10.0], [1.5, 2.5]]);
    assert_eq!(values("bore\n1,5\n2\n2,5\n").unwrap(), [[1.5, 2.0, 2.5]]);
    assert_eq!(parse("z,100,200\n1,2,3\n4,5,6\n").unwrap().headers(), ["z", "100", "200"]);
    let names = parse("material\nsteel 316\ncopper\n").unwrap();
    assert_eq!((names.len(), names.text(0, 0)), (2, "steel 316"));
    assert_eq!(parse("name,load\nrun a,1\nrun b,\n").unwrap().len(), 2);
    let cases = parse("t,T,material\n1,2,\"a, \"\"b\"\"\"\n").unwrap();
    assert_eq!(
        (cases.find_column("t"), cases.find_column("T"), cases.text(0, 2)),
        (Some(0), Some(1), "a, \"b\"")
    );
}

#[test]
fn bad_cells_are_errors_and_never_skipped() {
    for (text, start) in [
        ("a;b\n1,234;5\n", "t:2: column `a`: `1,234` could be 1.234 or 1234"),
        ("a;b\n1.234;5\n", "t:2: column `a`: `1.234` could be 1.234 or 1234"),
        ("a,b\n1,5,2,5\n", "t:2: this row has 4 cells, but the header has 2"),
        ("a,b\n1,2\n\n3,\n", "t:4: column `b`: a number is missing"),
        ("a,b\nn/a,n/a\n1,2\n3,4\n", "t:2: column `a`: `n/a` is not"),
        ("a,b\n1,2\nx,y\n3,4\n", "t:3: column `a`: `x` is not"),
        ("a,b\nx,2\n1,2\n3,4\n", "t:2: column `a`: `x` is not"),
        ("a,b\n1,2\n#N/A,4\n", "t:3: column `a`: `#N/A` is not"),
        ("a,b\n1,2\n3,1e999\n", "t:3: column `b`: `1e999` is not"),
        ("a,b\n1,2\n3,NaN\n", "t:3: column `b`: `NaN` is not"),
        ("1O,2\n3,4\n5,6\n", "t:1: column 1: `1O` is not"),
        ("a,b\n1,\"2\n3,4\n", "t:2: a `\"` opens a cell"),
        ("a,b\n1,2\n3,4\n,not read\n5,6\n", "t:4: column `a`: a number is missing"),
        ("a,b\n", "t: the table has no rows"),
        ("", "t: the table has no rows"),
    ] {
        let shown = values(text).expect_err(text).to_string();
        assert!(shown.starts_with(start), "{text}: {shown}");
    }
    let table = parse("bore,x,x\n1,2,3\n").unwrap();
    assert_eq!(table.column("bor").unwrap_err().help_text(), Some("did you mean `bore`?"));
    assert!(table.column("x").unwrap_err().message().contains("more than one"));
}

/// runs.xlsx has a cover sheet, `Run A` with a title row and a cell saved as text, and `Run B` with a date.
#[test]
fn a_sheet_is_chosen_by_name_or_number() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/runs.xlsx");
    assert_eq!(Table::read(path).unwrap_err().message(), "several sheets hold data: `Run A`, `Run B`");
    let table = Table::read(format!("{path}#run a")).unwrap();
    assert_eq!((table.headers(), table.unit(0)), (&["z".to_string(), "T".into()][..], Some("mm")));
    assert_eq!((table.numbers(0).unwrap(), table.numbers(1).unwrap()), (vec![1.234, 2.0], vec![80.5, 70.25]));
    assert_eq!(Table::read_sheet(path, Some("3")).unwrap().numbers(1).unwrap_err().line(), Some(3));
    let bytes = std::fs::read(path).unwrap();
    assert!(Table::from_bytes("t", &bytes[..900], None).unwrap_err().message().contains("damaged"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn numbers_come_back_or_are_called_ambiguous(
        rows in prop::collection::vec(prop::array::uniform3((-99_999..99_999, 0..4)), 1..5),
        (separator, mark) in prop::sample::select(vec![(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    ) {
        let value = |(digits, places): (i32, i32)| f64::from(digits) / 10f64.powi(places);
        let lines = rows.iter().map(|row| row.map(|cell| value(cell).to_string().replace('.', mark)).join(separator));
        let text = ["a", "b", "c\n"].join(separator) + &lines.collect::<Vec<_>>().join("\n");
        match values(&text) {
            Ok(read) => prop_assert_eq!(read, [0, 1, 2].map(|at| rows.iter().map(|row| value(row[at])).collect::<Vec<_>>())),
            Err(error) => prop_assert!(error.message().contains("could be"), "{}", error),
        }
    }

    #[test]
    fn any_text_gives_finite_numbers_or_an_error(text in "[12,;. \t\n\n\"#(é)e-]{0,30}") {
        match values(&text) {
            Ok(columns) => prop_assert!(columns.iter().flatten().all(|value| value.is_finite())),
            Err(error) => prop_assert_eq!(error.file(), Some("t")),
        }
    }
}
