//! Workbooks, made here cell by cell.

use super::{assert_warns, open, tables, try_open};
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;

const XLS: &[u8] = include_bytes!("../../../tests/fixtures/files/workbooks/merged.xls");
const ODS: &[u8] = include_bytes!("../../../tests/fixtures/files/workbooks/merged.ods");

/// Each sheet is given by its name and as CSV without quotes.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell =
        |row: usize, (column, text): (u8, &str)| match (format!("{}{row}", char::from(column)), text.parse::<f64>()) {
            (at, Ok(number)) => format!(r#"<c r="{at}"><v>{number}</v></c>"#),
            (at, Err(_)) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        };
    let row = |(row, line): (usize, &str)| {
        format!(
            r#"<row r="{row}">{}</row>"#,
            (b'A'..).zip(line.split(',')).map(|entry| cell(row, entry)).collect::<String>()
        )
    };
    let each = |part: &dyn Fn(usize, &str) -> String| {
        (1..).zip(sheets).map(|(number, (name, _))| part(number, name)).collect::<String>()
    };
    let (kinds, space) = (
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    );
    let listed = each(&|number, name| format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#));
    let related = each(&|number, _| {
        format!(r#"<Relationship Id="r{number}" Type="{kinds}/worksheet" Target="worksheets/sheet{number}.xml"/>"#)
    });
    let mut parts = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                r#"<Relationships><Relationship Id="r1" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
            ),
        ),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns="{space}" xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{related}</Relationships>")),
    ];
    for (number, (_, text)) in (1..).zip(sheets) {
        let rows: String = (1..).zip(text.lines()).map(row).collect();
        parts.push((
            format!("xl/worksheets/sheet{number}.xml"),
            format!(r#"<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>"#),
        ));
    }
    zipped(parts)
}

fn zipped(parts: Vec<(String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_gives_what_its_sheets_give_as_text() {
    let traffic = "Our traffic\n\nfrom,to,Mb/s\nKöln,Bonn,1.234";
    let book =
        workbook(&[("Read me", "Hello"), ("Traffic", traffic), ("Lines", tables::LINKS), ("Places", tables::SITES)]);
    let opened = try_open(&[&book]).unwrap();
    assert_eq!(opened.plan, open(&[tables::LINKS, tables::SITES, "from,to,rate_kbps\nKöln,Bonn,1234"]).plan);
    assert_warns(&opened, "Sheets that were not used: \"Read me\"");
}

#[test]
fn a_mistake_names_its_sheet_and_row() {
    let refusal = |bytes: &[u8]| try_open(&[bytes]).err().unwrap().to_string();
    let book = workbook(&[("Lines", tables::LINKS), ("Demands", "\n\nfrom,to,rate_bps\nKöln,Bon,5")]);
    assert_eq!(refusal(&book), "0.txt, sheet \"Demands\", line 4: there is no site \"Bon\"; the nearest is \"Bonn\"");
    assert!(refusal(&book[..book.len() / 2]).contains("damaged or cut off"));

    // The archive's directory claims that a part unpacks to 1 GB.
    let mut huge = book;
    let entry = huge.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert!(refusal(&huge).contains("larger than 512 MB"));
}

fn is_refused_or_read(book: &[u8]) -> bool {
    try_open(&[book])
        .map_or_else(|error| error.to_string().starts_with("0.txt"), |opened| !opened.plan.links.is_empty())
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn a_damaged_workbook_is_refused_or_read(at: proptest::sample::Index, byte: u8, text in "[A-Z0-9<>\"/ ]{0,9}") {
        let mut book = workbook(&[("Lines", &tables::LINKS.replace("30.5", &text))]);
        let at = at.index(2 * book.len());
        if let Some(old) = book.get_mut(at) {
            *old = byte;
        }
        proptest::prop_assert!(is_refused_or_read(&book));
    }

    #[test]
    fn a_damaged_xls_is_refused_or_read(at: proptest::sample::Index, byte: u8) {
        let mut book = XLS.to_vec();
        *at.get_mut(&mut book) = byte;
        proptest::prop_assert!(is_refused_or_read(&book));
    }

    #[test]
    fn a_damaged_ods_is_refused_or_read(at: proptest::sample::Index, text in "[a-z<>\"/ -]{0,3}|9{1,12}") {
        // Damage to the archive itself would never get past its checksums.
        let mut content = Vec::new();
        zip::ZipArchive::new(Cursor::new(ODS)).unwrap().by_name("content.xml").unwrap().read_to_end(&mut content).unwrap();
        let at = at.index(content.len());
        content.splice(at..=at, text.bytes());
        let book = zipped(vec![("content.xml".into(), String::from_utf8_lossy(&content).into())]);
        proptest::prop_assert!(is_refused_or_read(&book));
    }
}
