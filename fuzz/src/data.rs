//! The readers of `epiflux-data`. Checksums and archives are made here, so that damage gets past them.

use std::io::{Cursor, Write};
use std::num::NonZero;

use epiflux_data::town::{Crop, Town, TownOptions, is_town, read_town};
use epiflux_data::*;
use zip::write::{SimpleFileOptions, ZipWriter};

const NAME: &str = "input";

/// Whether it was read. An error must name the file and a cause.
fn accepted<T>(result: Result<T, DataError>, check: impl FnOnce(T)) -> bool {
    let check_error = |error: DataError| {
        assert!(error.file == NAME && !error.message.is_empty() && error.line != Some(0), "{error:?}");
    };
    result.map(check).map_err(check_error).is_ok()
}

fn is_amount(number: &f64) -> bool {
    number.is_finite() && *number >= 0.0
}

fn check_people(ids: Option<&Ids>, count: usize, traits: &[TraitColumn]) {
    if let Some(ids) = ids {
        assert!(ids.len() == count && ids.iter().enumerate().all(|(index, id)| ids.find(id) == Some(index)));
    }
    for column in traits {
        match &column.values {
            TraitValues::Numbers(numbers) => assert_eq!(numbers.len(), count),
            TraitValues::Words { words, of_row } => {
                assert!(of_row.len() == count && of_row.iter().all(|&word| (word as usize) < words.len()));
            }
        }
    }
}

pub fn network(bytes: &[u8]) -> bool {
    // A file may declare millions of nodes, which is sound but slow.
    if bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| (5..=8).contains(&digits.len())) {
        return false;
    }
    let column = |number| Some(Column::Number(number));
    let other = match bytes.len() % 4 {
        0 => NetworkOptions { header: Some(true), ..NetworkOptions::default() },
        1 => NetworkOptions { header: Some(false), weight: column(3), ..NetworkOptions::default() },
        2 => NetworkOptions { from: column(2), to: column(3), ..NetworkOptions::default() },
        _ => NetworkOptions { weight: "weight".parse().ok(), ..NetworkOptions::default() },
    };
    let check = |NetworkFile { ids, links, weights, traits, .. }| {
        check_people(Some(&ids), ids.len(), &traits);
        assert!(links.is_sorted_by(|one, next| one < next));
        assert!(links.iter().all(|&[low, high]| low < high && (high as usize) < ids.len()));
        assert!(weights.is_none_or(|weights| weights.len() == links.len() && weights.iter().all(is_amount)));
    };
    accepted(read_network(NAME, bytes, &other), check);
    accepted(read_timed_contacts(NAME, bytes, &TimedOptions::default()), |read| {
        check_people(Some(&read.ids), read.ids.len(), &read.traits);
        assert!(read.resolution > 0.0 && read.contacts.is_sorted_by(|one, next| one < next));
    });
    accepted(read_network(NAME, bytes, &NetworkOptions::default()), check)
}

/// An input that starts as a worksheet is put in a workbook. A `|` parts it from the shared strings.
pub fn table(bytes: &[u8]) -> bool {
    let bytes = &if bytes.starts_with(b"<worksheet") { workbook(bytes) } else { bytes.to_vec() };
    let check_shares = |weights: &[f64], labels: usize| {
        assert!(weights.len() == labels && weights.iter().all(is_amount));
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-6);
    };
    let outcomes = [
        accepted(read_shares(NAME, bytes, &SharesOptions::default()), |read| {
            check_shares(&read.weights, read.bands.len());
            assert!(read.bands.windows(2).all(|pair| pair[0].to == Some(pair[1].from)));
        }),
        accepted(read_word_shares(NAME, bytes, &SharesOptions::default()), |read| {
            check_shares(&read.weights, read.words.len());
        }),
        accepted(read_matrix(NAME, bytes), |read| {
            assert!(read.values.len() == read.size * read.size && read.values.iter().all(is_amount));
            assert!(read.bands.is_none_or(|bands| bands.len() == read.size));
        }),
        accepted(read_lookup(NAME, bytes, &LookupOptions::default()), |read| {
            assert!(read.values.iter().all(|value| value.is_finite()));
        }),
        accepted(read_people(NAME, bytes, &PeopleOptions::default()), |read| {
            check_people(read.ids.as_ref(), read.len, &read.columns);
        }),
        accepted(read_series(NAME, bytes, &SeriesOptions::default()), |read| {
            assert!(read.columns.iter().all(|(_, values)| values.len() == read.lines.len()));
        }),
        accepted(read_numbers(NAME, bytes), |read| {
            assert!(read.columns.iter().all(|(_, values)| values.len() == read.lines.len()));
        }),
        town(bytes, None),
    ];
    outcomes.contains(&true)
}

/// An input that starts as neither XML nor PBF is taken for the content of one PBF block.
pub fn map(bytes: &[u8]) -> bool {
    let is_whole = bytes.starts_with(b"<") || bytes.starts_with(&[0, 0]);
    let file = if is_whole { bytes.to_vec() } else { [blob(b"OSMHeader", &[]), blob(b"OSMData", bytes)].concat() };
    town(&file, (bytes.len() % 4 == 3).then_some(Crop::Circle { lat: 0.0, lon: 0.0, radius: 150.0 }))
}

/// The input is the body of a saved town, or the GraphML of a `.graphmlz`.
pub fn saved_town(body: &[u8]) -> bool {
    if body.starts_with(b"<") {
        return town(&archive(&[("graph.graphml", body)]), None);
    }
    let length = (body.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(body).to_le_bytes();
    let file = [&b"\x89epiflux town\r\n\x1a\x01\0\0\0"[..], &length, &checksum, body].concat();
    accepted(read_town(NAME, &file, &TownOptions::default()), |town| assert!(town.to_bytes() == file))
}

/// Opening the saved town checks every index, coordinate and distance in it.
fn town(bytes: &[u8], crop: Option<Crop>) -> bool {
    let mut options = TownOptions { threads: NonZero::new(1), ..TownOptions::default() };
    options.zones = (!bytes.starts_with(b"PK")).then_some(8);
    options.map.crop = crop;
    let is_known = is_town(bytes);
    let is_read = accepted(read_town(NAME, bytes, &options), |town: Town| {
        assert!(read_town(NAME, &town.to_bytes(), &TownOptions::default()).unwrap() == town);
    });
    is_known && is_read
}

fn blob(kind: &[u8], block: &[u8]) -> Vec<u8> {
    // Protocol Buffers allows a number to be padded, here to three bytes.
    let size = |bytes: &[u8]| [bytes.len() as u8 | 0x80, (bytes.len() >> 7) as u8 | 0x80, (bytes.len() >> 14) as u8];
    let raw = [&[0x0a][..], &size(block), block].concat();
    let header = [&[0x0a, kind.len() as u8][..], kind, &[0x18], &size(&raw)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &raw].concat()
}

fn workbook(parts: &[u8]) -> Vec<u8> {
    let mut parts = parts.split(|&byte| byte == b'|');
    let relation = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    archive(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="Data" r:id="r1"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml").as_bytes()),
        ("xl/styles.xml", br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#),
        ("xl/worksheets/sheet1.xml", parts.next().unwrap_or_default()),
        ("xl/sharedStrings.xml", parts.next().unwrap_or(b"<sst></sst>")),
    ])
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in members {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
