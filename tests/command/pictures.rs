//! Users' text stays text, and pictures keep their labels apart. `scripts/check-pictures` goes on
//! from here with Graphviz and LaTeX themselves.

use pretty_assertions::assert_eq;
use quick_xml::Reader;
use quick_xml::events::Event;

use crate::support::command::cyk;
use crate::{CATALAN, LADDER};

const AWKWARD: [&str; 5] = ["</script><img>", "\"", "\\N", "&amp;", "{a|b}"];
const GRAMMAR: &str = r#"<"</script><img>"> → '</script><img>' '"' '\\N' '&amp;' '{a|b}'"#;

/// The content of each `text` element of well-formed XML.
fn svg_texts(svg: &str) -> Vec<String> {
    let (mut reader, mut texts) = (Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) if element.name().as_ref() == b"text" => {
                let raw = reader.read_text(element.name()).unwrap();
                texts.push(quick_xml::escape::unescape(&String::from_utf8_lossy(&raw)).unwrap().into_owned());
            }
            Event::Eof => return texts,
            _ => {}
        }
    }
}

#[test]
fn awkward_names_are_themselves_in_svg_json_and_html() {
    let input = AWKWARD.join(" ");
    for command in ["trees", "forest"] {
        let texts = svg_texts(&cyk(&[command, GRAMMAR, &input, "--format", "svg"]).out);
        assert!(AWKWARD.iter().all(|name| texts.iter().any(|text| text == name)), "{texts:?}");
    }
    let page = cyk(&["forest", GRAMMAR, &input, "--format", "html"]).out;
    let data = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(data).unwrap()["tokens"],
        serde_json::json!(AWKWARD)
    );
    assert!(!page.contains("<img"));
}

#[test]
fn dot_escapes_what_graphviz_would_read() {
    let dot = cyk(&["forest", GRAMMAR, &AWKWARD.join(" ")]).out;
    assert!(
        [r#"label="\"""#, r#"label="\\N""#, r#"label="&amp;amp;""#].iter().all(|label| dot.contains(label)),
        "{dot}"
    );
}

#[test]
fn control_characters_never_come_out_raw() {
    let grammar = "%split spaces\n<S\u{7}> → <S\u{7}> <S\u{7}> | '\u{1B}[2J' | '\u{9B}' | '\u{202E}'";
    let (input, rejected) = ("\u{1B}[2J \u{9B} \u{202E}", "\u{9B} \u{1B}[2Jx");
    let mut runs = vec![
        vec!["analyze", grammar],
        vec!["cnf", grammar],
        vec!["generate", grammar],
        vec!["compare", grammar, "S → x"],
        vec!["check", "--prefixes", grammar, input],
        vec!["count", "\u{1B}[2J", "a"],
    ];
    for (command, formats) in [
        ("parse", "text json"),
        ("derive", "text rules json latex"),
        ("trees", "text bracket penn dot json svg latex"),
        ("forest", "dot json grammar svg html"),
        ("table", "text json latex markdown svg"),
        ("ambiguity", "text json"),
        ("pump", "text json"),
    ] {
        runs.extend(formats.split(' ').map(|format| vec![command, grammar, input, "--format", format]));
        runs.push(vec![command, grammar, rejected]);
    }
    for arguments in runs {
        let outcome = cyk(&arguments);
        let all = outcome.out.clone() + &outcome.err;
        // What follows the escape shows that the text was written, and that the run did not just fail.
        assert!(
            all.contains("2J") && (outcome.code < 2 || arguments[0] == "count"),
            "{arguments:?}: {outcome:?}"
        );
        assert!(!all.contains(['\u{7}', '\u{1B}', '\u{9B}', '\u{202E}']), "{arguments:?}");
    }
}

#[test]
fn no_two_boxes_of_a_picture_overlap() {
    let wide = "S -> 名詞句 名詞句 | S S | <a rather long name>\n名詞句 -> 猫猫猫猫猫猫 | ε\n<a rather long name> -> 猫猫猫猫猫猫";
    for (grammar, input) in [(LADDER, "aabbcc"), (CATALAN, "aaaaaa"), (wide, "猫猫猫猫猫猫 猫猫猫猫猫猫")]
    {
        for command in ["trees", "forest"] {
            let svg = cyk(&[command, grammar, input, "--format", "svg"]).out;
            let numbers = |line: &str| {
                line.split('"').skip(1).step_by(2).take(4).map(|it| it.parse().unwrap()).collect()
            };
            let boxes: Vec<Vec<f64>> =
                svg.lines().filter(|line| line.starts_with("<rect x=")).map(numbers).collect();
            let apart = |a: &[f64], b: &[f64]| {
                (0..2).any(|axis| a[axis] + a[axis + 2] <= b[axis] || b[axis] + b[axis + 2] <= a[axis])
            };
            assert!(
                boxes.len() > 1 && (0..boxes.len()).all(|a| (0..a).all(|b| apart(&boxes[a], &boxes[b]))),
                "{command} {grammar}"
            );
        }
    }
}

#[test]
fn the_dot_forest_of_a_long_rule_is_polynomial() {
    // The rule alone has 29 choose 14, some 78 million, cuts.
    let dot = cyk(&["forest", &format!("S → {}, A → aA | a", "A".repeat(15)), &"a".repeat(30)]).out;
    assert!((1000..30 * 30 * 30).contains(&dot.lines().count()));
}

#[test]
fn listed_trees_have_the_numbers_that_index_takes() {
    for format in ["text", "dot", "svg", "latex"] {
        let numbers = |more: &[&str]| {
            let out = cyk(&[&["trees", CATALAN, "aaaa", "--format", format], more].concat()).out;
            (1..=6).filter(|number| out.contains(&format!("tree {number}"))).collect::<Vec<_>>()
        };
        assert_eq!(numbers(&[]), [1, 2, 3, 4, 5], "{format}");
        assert_eq!(numbers(&["--index", "4"]), [4], "{format}");
        assert_eq!(numbers(&["--sample", "2"]), [0; 0], "{format}");
    }
}

/// The numbers in a line of SVG, from the attribute that `start` opens.
fn numbers_after(line: &str, start: &str) -> Option<Vec<f64>> {
    let parts = line.strip_prefix(start)?.split(|it: char| !it.is_ascii_digit() && !".-".contains(it));
    Some(parts.filter_map(|it| it.parse().ok()).collect())
}

#[test]
fn a_tables_arrows_join_the_cells_of_a_tree_in_every_layout() {
    for layout in ["pyramid", "triangle", "matrix"] {
        let grammar = "S → AT, T → BC, A → a, B → b, C → c";
        let svg =
            cyk(&["table", grammar, "abc", "--layout", layout, "--backpointers", "--format", "svg"]).out;
        let all = |start| svg.lines().filter_map(move |line| Some((numbers_after(line, start)?, line)));
        let name_at = |point: &[f64]| {
            let holds = |cell: &[f64], at: &[f64]| {
                (0..2).all(|it| (cell[it]..cell[it] + cell[it + 2]).contains(&at[it]))
            };
            let (cell, _) = all("<rect x=").find(|it| holds(&it.0, point)).unwrap();
            let (_, text) = all("<text x=").find(|it| holds(&cell, &it.0)).unwrap();
            text.split("</").next().unwrap().chars().last().unwrap()
        };
        let mut arrows: Vec<String> =
            all("<path d=").map(|(it, _)| [name_at(&it[..2]), name_at(&it[4..6])].iter().collect()).collect();
        arrows.sort();
        assert_eq!(arrows, ["SA", "ST", "TB", "TC"], "{layout}");
    }
}

#[test]
fn a_forests_tokens_stand_in_order_below_all_else() {
    let input = "I saw a fox on the hill with a lens";
    let svg = cyk(&["forest", include_str!("../../samples/english.cfg"), input, "--format", "svg"]).out;
    let mut texts: Vec<_> =
        svg.lines().filter_map(|line| numbers_after(line, "<text x=")).zip(svg_texts(&svg)).collect();
    texts.sort_by(|a, b| b.0[1].total_cmp(&a.0[1]).then(a.0[0].total_cmp(&b.0[0])));
    assert_eq!(texts[..10].iter().map(|it| it.1.as_str()).collect::<Vec<_>>().join(" "), input);
}
