//! Holds every language's rules and lowering to their promises.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::*;

fn read(path: &str, text: &str) -> Document {
    Document::from_bytes(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
}

#[test]
fn every_selector_matches_in_some_grammar_that_uses_it() {
    for language in Language::all() {
        let own_file = language.rule_files.last();
        let sharing = Language::all()
            .filter(|other| other.rule_files.iter().any(|file| Some(file) == own_file));
        let unmatched = |mistake: &&String| {
            sharing.clone().all(|other| other.rules().mistakes.contains(mistake))
        };
        let is_own = |mistake: &&String| {
            mistake.split_once(": ").is_none_or(|(_, selector)| {
                own_file.is_some_and(|file| file.contains(&format!("\"{selector}\"")))
            })
        };
        let mistakes: Vec<_> =
            language.rules().mistakes.iter().filter(unmatched).filter(is_own).collect();
        assert!(mistakes.is_empty(), "{language:?}: {mistakes:?}");
    }
}

#[test]
fn languages_are_known_by_extension_name_and_shebang() {
    let name = |path: &str, text| Language::detect(Path::new(path), text).map(Language::name);
    assert_eq!(name("src/LIB.RS", ""), Some("rust"));
    assert_eq!(name("SConstruct", ""), Some("python"));
    assert_eq!(name("tool", "#!/usr/bin/env -S python3.12 -u\n"), Some("python"));
    assert_eq!(name("notes.txt", "def f(): pass"), None);
}

#[test]
#[cfg(all(feature = "c", feature = "cpp"))]
fn a_header_with_a_qualified_name_in_its_code_is_no_c() {
    let name = |text| Language::detect(Path::new("a.h"), text).map(Language::name);
    assert_eq!(name("#pragma once\nAPI void ring::clear() {}\n"), Some("cpp"));
    assert_eq!(
        name("/* As ring::clear does.\n * See ring::fill. */\n[[gnu::cold]] void f();\n"),
        Some("c")
    );
}

#[test]
fn every_solid_byte_is_in_one_leaf_whatever_the_text() {
    let pieces = [
        "fn ", "def ", "class ", "f", "x1", "(", ")", "{", "}", "[", "]", "\"", "'", "f\"", "`",
        "${", "\\", "\n", "\r\n", "\r", "  ", "\t", ":", ";", ",", "=", "# c", "// c", "/*", "*/",
        "@d", "#[a]", "é", "😀", "<a>", "- ", "|", "\u{a0}",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for language in Language::all() {
        for _ in 0..150 {
            let text: String =
                (0..random.usize(..40)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let choice = LanguageChoice::Given(language);
            let document =
                Document::from_bytes("a", text.clone().into(), choice, ParseLimits::default());
            let tree = document.tree().expect("a short text is within the budget");
            let mut at = 0;
            for range in tree.leaves(SyntaxTree::ROOT).map(|leaf| tree.range(leaf)) {
                assert!(at <= range.start && !range.is_empty(), "{language:?} {text:?}");
                assert_eq!(solid_len(&text[at..range.start]), 0, "{language:?} {text:?}");
                at = range.end;
            }
            assert_eq!(solid_len(&text[at..]), 0, "{language:?} {text:?}");
        }
    }
}

#[test]
fn comments_and_attributes_travel_with_their_declaration() {
    let document = read("a.rs", "// Loose.\n\n/// Doubles.\n#[inline]\nfn double() {}\n");
    let tree = document.tree().unwrap();
    assert_eq!(tree.text(tree.declarations()[0].node), "/// Doubles.\n#[inline]\nfn double() {}");
}

#[test]
fn the_last_token_of_a_range_is_found_without_those_before_it() {
    let text = "// Adds.\nfn add(a: u8) -> u8 {\n    a + f(\"x y\", [1])\n}\n";
    let document = read("a.rs", text);
    let tree = document.tree().unwrap();
    for range in
        (0..text.len()).flat_map(|start| (start + 1..=text.len()).map(move |end| start..end))
    {
        assert_eq!(tree.last_leaf_in(range.clone()), tree.leaves_in(range).last());
    }
}

#[test]
fn a_quote_that_is_typed_in_a_comment_is_parsed_at_once() {
    let text = "// Steps.\nfn step() {\n    log(\"a\");\n}\n".repeat(300);
    let buffer =
        Document::from_buffer("a.rs", text.clone(), LanguageChoice::Detect, ParseLimits::default());
    assert!(buffer.tree().is_some());
    assert!(!buffer.edited(text.replacen("Steps", "\"Steps", 1)).is_provisional());
    assert!(buffer.edited(text.replacen("log", "\"log", 1)).is_provisional());
}

#[test]
fn deep_nesting_is_lowered_and_dropped_without_recursion() {
    let document =
        read("a.rs", &format!("const A: u8 = {}1{};", "(".repeat(50_000), ")".repeat(50_000)));
    assert_eq!(document.tree().unwrap().leaves(SyntaxTree::ROOT).count(), 100_007);
}

#[test]
fn other_encodings_give_the_same_text() {
    let text = "name = \"Zoë\"\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        "\u{feff}name = \"Zoë\"\n".encode_utf16().flat_map(bytes).collect()
    };
    let marked = format!("\u{feff}{text}").into_bytes();
    for bytes in
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked, b"name = \"Zo\xeb\"\n".to_vec()]
    {
        let document =
            Document::from_bytes("a.py", bytes, LanguageChoice::Detect, ParseLimits::default());
        assert_eq!(document.text(), text);
        assert!(!document.has_same_bytes(&read("a.py", text)));
    }
    assert!(read("a.py", "\0\x01").is_binary());
}

fn read_bytes(bytes: &[u8]) -> Arc<Document> {
    Document::from_bytes("a.py", bytes.into(), LanguageChoice::Detect, ParseLimits::default())
        .into()
}

const GREETINGS: [(&Encoding, &str); 8] = [
    (encoding_rs::SHIFT_JIS, "合計を表示する"),
    (encoding_rs::EUC_JP, "合計を表示する"),
    (encoding_rs::GBK, "计算订单的总价"),
    (encoding_rs::EUC_KR, "합계를 계산합니다"),
    (encoding_rs::WINDOWS_1251, "Привет, как дела"),
    (encoding_rs::KOI8_U, "Привет, как дела"),
    (encoding_rs::WINDOWS_1250, "Příliš žluťoučký kůň"),
    (encoding_rs::WINDOWS_1252, "Größe für “Zoë”"),
];

#[test]
fn an_encoding_that_nothing_names_is_guessed() {
    for (encoding, words) in GREETINGS {
        let text = format!("def greet():\n    print('{words}')\n");
        assert_eq!(read_bytes(&encoding.encode(&text).0).text(), text);
    }
}

#[test]
fn two_versions_differ_in_just_the_lines_whose_bytes_differ() {
    let random = &mut fastrand::Rng::with_seed(1);
    let line = |random: &mut fastrand::Rng| {
        let (encoding, words) = random.choice(GREETINGS).unwrap();
        let words: String = words.chars().take(random.usize(1..20)).collect();
        [&*encoding.encode(&words).0, b"\n"].concat()
    };
    for round in 0..300 {
        let [shared, old, new] = [(); 3].map(|()| line(random));
        // Every tenth pair is a file in UTF-8 and the same file with a line in another encoding.
        let [shared, old] =
            if round % 10 == 0 { ["é\n".into(), "a\n".into()] } else { [shared, old] };
        let bytes = [&old, &new].map(|it| [&shared[..], it].concat());
        let [mut first, mut second] = [&bytes[0], &bytes[1]].map(|it| read_bytes(it));
        Document::read_alike(&mut first, &mut second);
        assert_eq!([first.bytes(), second.bytes()], bytes);
        let same = first.text().lines().zip(second.text().lines()).map(|(a, b)| a == b);
        assert_eq!(Vec::from_iter(same), [true, old == new], "{bytes:?}");
    }
}

#[test]
fn a_limit_that_was_reached_is_named_with_its_setting() {
    let limits = ParseLimits { size: 4, ..ParseLimits::default() };
    let document = Document::from_bytes("a.py", "x = 1\n".into(), LanguageChoice::Detect, limits);
    assert!(document.tree().is_none());
    assert_eq!(document.notes(), [ReadingNote::TooLarge { most_bytes: 4 }]);
}

#[test]
fn positions_and_offsets_agree_with_counting() {
    let mut random = fastrand::Rng::with_seed(3);
    let text: String = (0..2000)
        .map(|_| ["a", "é", "漢", "😀", "a", "b", "c", "d", "\n"][random.usize(..9)])
        .collect();
    let document = read("a", &text);
    for (offset, _) in text.char_indices() {
        let before = text[..offset].rsplit('\n').next().unwrap();
        let line = text[..offset].matches('\n').count();
        for (unit, column) in [
            (ColumnUnit::Byte, before.len()),
            (ColumnUnit::Utf16, before.encode_utf16().count()),
            (ColumnUnit::Character, before.chars().count()),
        ] {
            assert_eq!(document.position(offset, unit), Position { line, column });
            assert_eq!(document.offset(Position { line, column }, unit), offset);
        }
    }
}

#[test]
#[cfg(all(feature = "c", feature = "cpp", feature = "javascript", feature = "typescript"))]
fn dialects_give_the_same_code_the_same_tree() {
    let (script, c) = ("function f() { return g(1) + a.b; }", "int f(int a) { return g(a) + 1; }");
    for (one, other, text) in
        [("a.ts", "a.tsx", script), ("a.js", "a.ts", script), ("a.h", "a.cpp", c)]
    {
        let documents = [read(one, text), read(other, text)];
        let [one, other] = documents.each_ref().map(|it| it.tree().unwrap());
        assert!(one.language() != other.language() && one.language().is_akin(other.language()));
        let kinds = |tree: &SyntaxTree| tree.nodes().map(|it| tree.kind(it)).collect::<Vec<_>>();
        assert_eq!(kinds(one), kinds(other), "{:?}", other.language());
        assert!(one.same(SyntaxTree::ROOT, other, SyntaxTree::ROOT));
    }
}

#[test]
#[cfg(feature = "yaml")]
fn yaml_is_read_past_the_overflow_of_its_line_count() {
    let entry = "  key:\n    text: |\n      one\n      two\n";
    // CRLF counts twice, so the second overflow is in reach too.
    for (line_break, entries) in [("\n", 8_200), ("\r\n", 12_400)] {
        let text = format!("all:\n{}", entry.repeat(entries)).replace('\n', line_break);
        let document = read("a.yaml", &text);
        let tree = document.tree().unwrap();
        assert_eq!(tree.first_error(), None);
        let blocks = tree.nodes().filter(|&it| tree.is(it, Roles::TEXT_BLOCK));
        let whole =
            blocks.filter(|&it| tree.text(it).starts_with('|') && tree.text(it).ends_with("two"));
        assert_eq!(whole.count(), entries);
    }
}
