use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::*;

/// A workbook whose table starts at B3. `@` before a number formats it as a date.
fn workbook(csv: &str) -> Vec<u8> {
    let cell = |row: usize, (text, column): (&str, char)| match text.strip_prefix('@') {
        Some(day) => format!(r#"<c r="{column}{row}" s="1"><v>{day}</v></c>"#),
        None if text.parse::<f64>().is_ok() => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
        None => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |(line, row): (&str, usize)| {
        format!(
            r#"<row r="{row}">{}</row>"#,
            line.split(',').zip('B'..).map(|text| cell(row, text)).collect::<String>()
        )
    };
    let sheet =
        format!("<worksheet><sheetData>{}</sheetData></worksheet>", csv.lines().zip(3..).map(row).collect::<String>());
    zipped(&sheet, "<sst></sst>")
}

fn zipped(sheet: &str, shared_strings: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", &*relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="Data" r:id="r1"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/styles.xml", r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#),
        ("xl/worksheets/sheet1.xml", sheet),
        ("xl/sharedStrings.xml", shared_strings),
    ] {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn ways_to_save(csv: &str) -> Vec<Vec<u8>> {
    let (header, rows) = csv.split_once('\n').unwrap();
    let padding = ",".repeat(header.matches(',').count());
    let texts = [
        format!("\u{feff}{}", csv.replace('\n', "\r\n")),
        csv.replace('\n', "\r"),
        csv.replace(',', ";").replace('.', ","),
        csv.replace(',', "\t"),
        csv.replace(',', "  "),
        csv.replace(',', " , ").replace('\n', "\n\n"),
        csv.replace('\n', ",,\n"),
        format!("Table 1 of the survey{padding}\n{padding}\n{csv}"),
        format!("Survey of 2020, second wave\n\n{csv}"),
        format!("{}\n{rows}", header.to_uppercase()),
    ];
    let utf16 = csv.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let packed = [utf16, gzip(csv.as_bytes()), workbook(csv), workbook(&format!("A title\n\n{csv}"))];
    texts.into_iter().map(String::into_bytes).chain(packed).collect()
}

type Reader = fn(&[u8]) -> Result<String, DataError>;

const KINDS: [(&str, Reader); 8] = [
    ("age,share\n0-4,0.25\n5-9,0.5\n10+,0.25\n", |bytes| shares(bytes).map(|read| format!("{read:?}"))),
    ("step,factor\n0,1\n10,0.5\n20,1.125\n", |bytes| lookup(bytes).map(|read| format!("{read:?}"))),
    ("age,0-4,5+\n0-4,1.5,2\n5+,0.25,4\n", |bytes| matrix(bytes).map(|read| format!("{read:?}"))),
    ("id,age,name\np1,30.5,Zoë\np2,NA,Bo\np3,4,Cy\n", |bytes| {
        people(bytes).map(|read| {
            format!("{:?} {:?}", read.ids, Vec::from_iter(read.columns.iter().map(|it| (&it.name, &it.values))))
        })
    }),
    ("date,cases\n2020-03-01,1\n2020-03-02,NA\n2020-03-04,2.5\n", |bytes| {
        series(bytes).and_then(|read| Ok(format!("{:?} {:?}", read.when, read.column("cases")?)))
    }),
    ("time,source,target\n20,a,b\n40.5,b,c\n60,a,c\n", |bytes| {
        read_timed_contacts("t", bytes, &TimedOptions::default()).map(|read| format!("{read:?}"))
    }),
    ("source,target,weight\na,b,1.5\nb,c,2\nc,d,1.125\n", |bytes| {
        read_network("t", bytes, &NetworkOptions::default())
            .map(|read| format!("{:?} {:?} {:?}", read.ids, read.links, read.weights))
    }),
    ("type,x,y\nhome,10.5,20\nschool,300,1.125\nhome,50,70\n", |bytes| {
        let town = town::read_town("t", bytes, &town::TownOptions::default())?;
        Ok(format!("{} {:?}", town::is_town(bytes), town.plan.places))
    }),
];

#[test]
fn every_kind_of_table_reads_the_same_however_it_was_saved() {
    for (csv, read) in KINDS {
        let clean = read(csv.as_bytes()).unwrap();
        for bytes in ways_to_save(csv) {
            let text = String::from_utf8_lossy(&bytes);
            assert_eq!(read(&bytes).unwrap_or_else(|error| panic!("{text}: {error}")), clean, "{text}");
        }
    }
}

#[test]
fn a_workbook_keeps_its_dates_and_its_row_numbers() {
    let read = series(workbook("when,n\n@43913,1.234\n@43914.5,150")).unwrap();
    assert_eq!(read.when, When::Dates([23, 24].map(|day| Date::new(2020, 3, day).unwrap()).to_vec()));
    assert_eq!(read.column("n").unwrap(), [Some(1.234), Some(150.0)]);
    assert_refused(shares(workbook("age,n\n0,1\n\n2,1")), 6, "gap");
}

#[test]
fn totals_and_notes_are_skipped_with_a_warning() {
    let read = shares("age,n\nAll ages,4\n0,1\n1+,3\nTotal,4\n\nSource: the census\n").unwrap();
    assert_eq!((read.weights, read.warnings.len()), (vec![0.25, 0.75], 3));
    let places = b"type,x,y\nhome,10,20\nschool,300,40\nTotal,310,60\n";
    let plan = town::read_town("t", places, &town::TownOptions::default()).unwrap().plan;
    assert!(plan.places.len() == 2 && plan.warnings.iter().any(|warning| warning.contains("total")));
}

#[test]
fn a_file_made_to_fill_the_memory_is_refused() {
    let bomb = gzip(&[b'0'; 1 << 20]).repeat(4096);
    assert!(shares(bomb).unwrap_err().message.contains("limit of 256 MiB and 100 times its own size"));
}

#[test]
fn a_wide_header_over_short_rows_is_refused() {
    let text = "a,".repeat(5000) + "a\n" + &("1,".repeat(5000) + "1\n").repeat(2) + &"1,2\n".repeat(100_000);
    assert!(people(text).unwrap_err().message.contains("cells for a file of its size"));
}

#[test]
fn a_workbook_may_not_repeat_a_long_text_without_end() {
    let strings = format!("<sst><si><t xml:space='preserve'>{}</t></si></sst>", " ".repeat(1 << 20));
    let sheet = format!("<worksheet><sheetData>{}</sheetData></worksheet>", "<c t='s'><v>0</v></c>".repeat(100));
    assert!(people(zipped(&sheet, &strings)).unwrap_err().message.contains("100 times its own size"));
}

#[test]
fn damage_never_causes_a_panic() {
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    const LIKELY: &[u8] = b",;\t \n\"#-+.:/%<0129e\xc3";
    let mut read_count = 0;
    let mut refused_count = 0;
    for whole in KINDS.iter().flat_map(|(csv, _)| ways_to_save(csv)) {
        for _ in 0..20 {
            let mut bytes = whole.clone();
            for _ in 0..=below(4) {
                let at = below(bytes.len());
                match below(6) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes[at] = below(256) as u8,
                    2 => bytes.insert(at, LIKELY[below(LIKELY.len())]),
                    _ => bytes[at] = LIKELY[below(LIKELY.len())],
                }
            }
            for (_, read) in KINDS {
                let result = std::panic::catch_unwind(|| read(&bytes));
                let result = result.unwrap_or_else(|_| panic!("{:?}", String::from_utf8_lossy(&bytes)));
                *if result.is_ok() { &mut read_count } else { &mut refused_count } += 1;
            }
        }
    }
    assert!(read_count > 100 && refused_count > 100, "{read_count} read, {refused_count} refused");
}
