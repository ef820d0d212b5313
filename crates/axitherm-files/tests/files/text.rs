use std::fs;

use axitherm_files::{InputError, Source, file_stem_for, nearest, read_bytes, unknown, write_whole};

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    let text = "T (°C)\n25 – 30\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let forms = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"T (\xb0C)\n25 \xe2\x80\x93 30\n".to_vec(),
        b"T (\xb0C)\r\n25 \x96 30\r\n\x1a".to_vec(),
    ];
    for bytes in forms {
        assert_eq!(Source::from_bytes("a", &bytes).text, text, "{bytes:?}");
    }
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let source = Source::new("m.json", "first\n°a bad\nlast");
    let error = source.error_at(10, InputError::new("wrong").help("mend it")).in_file("other");
    assert_eq!(error.to_string(), "m.json:2:4: wrong\n 2 | °a bad\n   |    ^\nhelp: mend it");
    assert_eq!(source.error_at(7, "inside a character").line(), Some(2));
    assert_eq!(source.error_at(999, "past the end").line(), Some(3));
}

#[test]
fn a_long_line_is_clipped_around_the_caret() {
    let shown =
        Source::new("m", format!("{0}X{0}", "a".repeat(70_000))).error_at(70_000, "wrong").to_string();
    let lines: Vec<&str> = shown.lines().collect();
    assert!(lines[1].len() < 120);
    assert_eq!(lines[1].find('X'), lines[2].find('^'));
}

#[test]
fn unreadable_files_get_plain_messages() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("model.json"), b"\x7fELF\0\0\0\0").unwrap();
    assert_eq!(Source::read(folder.path()).unwrap_err().message(), "this is a folder, not a file");
    assert_eq!(Source::read(path("model.json")).unwrap_err().message(), "this is not a text file");
    assert!(read_bytes(path("model.json"), 7).unwrap_err().message().contains("limit"));
    let missing = Source::read(path("modle.json")).unwrap_err();
    assert_eq!(missing.message(), "no such file");
    assert!(missing.help_text().unwrap().ends_with("model.json`?"));
}

#[test]
fn near_names_are_suggested() {
    let names = ["copper", "graphite-edm3", "boron-nitride", "r"];
    assert_eq!(nearest("COPER", names), Some("copper"));
    assert_eq!(nearest("graphite", names), Some("graphite-edm3"));
    assert_eq!(nearest("Boron Nitride", names), Some("boron-nitride"));
    assert_eq!(nearest("z", names), None);
    assert_eq!(unknown("material", "tin", ["al", "cu"]).help_text(), Some("the choices are `al`, `cu`"));
}

#[test]
fn a_write_replaces_the_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/result.csv");
    write_whole(&path, "a longer first version").unwrap();
    write_whole(&path, "second").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "second");
    assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);

    let ordinary = folder.path().join("ordinary");
    fs::write(&ordinary, "").unwrap();
    assert_eq!(path.metadata().unwrap().permissions(), ordinary.metadata().unwrap().permissions());
    assert!(write_whole(path.join("below-a-file"), "").unwrap_err().to_string().contains("below-a-file"));
}

#[test]
fn names_become_safe_file_stems() {
    for (name, stem) in
        [("../a b/c:d", "a_b_c_d"), ("..", "unnamed"), ("nul", "_nul"), ("größe-1.5", "größe-1.5")]
    {
        assert_eq!(file_stem_for(name), stem);
    }
}
