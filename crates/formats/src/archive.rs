//! Zip, tar and gzip, which hold `.npz`, `.iq.tar`, `.sigmf`, workbooks and whole data sets.

use std::io::Write;

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveWriter};

use crate::File;
use crate::collector::Collector;
use crate::cursor::Cursor;
use crate::error::{Problem, Result, fail, printable};
use crate::inflate::Stream;
use crate::names::stem;
use crate::number::unsigned;

/// The members of `file`, named by their paths inside it; `None` if it is no archive.
pub(crate) fn unpack(file: &File, collector: &mut Collector) -> Result<Option<Vec<File>>> {
    match &file.bytes[..] {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => zip(&file.bytes, collector).map(Some),
        [0x1f, 0x8b, 8, 0..0x20, ..] => {
            let bytes = gzip(&file.bytes, collector)?;
            Ok(Some(vec![File { name: stem(&file.name).to_owned(), bytes }]))
        }
        bytes if is_tar(bytes) => tar(bytes, collector).map(Some),
        _ => Ok(None),
    }
}

/// The oldest kind of tar, which some instruments write, has a checksum but no magic number.
fn is_tar(bytes: &[u8]) -> bool {
    let Some(header) = bytes.get(..512).map(tar::Header::from_byte_slice) else { return false };
    let mut summed = header.clone();
    summed.set_cksum();
    header.cksum().is_ok_and(|stated| summed.cksum().is_ok_and(|sum| sum == stated))
}

fn member_name(path: &[u8]) -> String {
    let path = String::from_utf8_lossy(path);
    let parts = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    parts.take(16).map(printable).collect::<Vec<_>>().join("/")
}

fn zip(bytes: &[u8], collector: &mut Collector) -> Result<Vec<File>> {
    let damaged = |_| Problem::damaged("the zip archive's directory cannot be read");
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let mut entries = archive.entries();
    let mut listed = Vec::new();
    // Every claim is counted before anything is unpacked.
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        collector.count_item()?;
        let size = usize::try_from(entry.uncompressed_size_hint()).unwrap_or(usize::MAX);
        collector.reserve_unpacked(size)?;
        let name = member_name(entry.file_path().as_ref());
        if !entry.is_dir() {
            listed.push((name, size, entry));
        }
    }

    let mut members = Vec::new();
    for (name, size, entry) in listed {
        let data = archive.get_entry(entry.wayfinder()).map_err(damaged)?.data();
        let bytes = match entry.compression_method() {
            _ if entry.flags().is_encrypted() => fail!("{name} is encrypted. Unpack it first."),
            CompressionMethod::STORE => data[..size.min(data.len())].to_vec(),
            CompressionMethod::DEFLATE => Stream::Bare(data).inflate(size)?,
            _ => fail!("{name} is compressed by a method other than deflate. Unpack it first."),
        };
        check_sum(&name, &bytes, entry.crc32())?;
        members.push(File { name, bytes });
    }
    Ok(members)
}

fn check_sum(name: &str, bytes: &[u8], expected: u32) -> Result<()> {
    match rawzip::crc32(bytes) == expected {
        true => Ok(()),
        false => Err(Problem::damaged(&format!("{name} fails its checksum"))),
    }
}

fn gzip(bytes: &[u8], collector: &mut Collector) -> Result<Vec<u8>> {
    const CHECKED: u8 = 2;
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    let mut cursor = Cursor::little_endian(bytes);
    let flags = cursor.take(10)?[3];
    if flags & EXTRA != 0 {
        let len = cursor.uint(2)?;
        cursor.take(len)?;
    }
    for _ in 0..(flags & (NAME | COMMENT)).count_ones() {
        cursor.take(cursor.rest.iter().take_while(|&&byte| byte != 0).count() + 1)?;
    }
    cursor.take(if flags & CHECKED != 0 { 2 } else { 0 })?;
    let stream = cursor.take(cursor.rest.len().saturating_sub(8))?;
    let sum = unsigned(cursor.take(4)?, false) as u32;
    let size = cursor.uint(4)?;
    collector.reserve_unpacked(size)?;
    let content = Stream::Bare(stream).inflate(size)?;
    check_sum("the content", &content, sum)?;
    Ok(content)
}

fn tar(bytes: &[u8], collector: &mut Collector) -> Result<Vec<File>> {
    let damaged = |_| Problem::damaged("a header of the tar archive cannot be read");
    let mut archive = tar::Archive::new(bytes);
    let mut members = Vec::new();
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        collector.count_item()?;
        if entry.header().entry_type().is_file() {
            let mut cursor = Cursor::little_endian(bytes);
            cursor.take(entry.raw_file_position() as usize)?;
            let data = cursor.take(usize::try_from(entry.size()).unwrap_or(usize::MAX))?;
            collector.reserve_unpacked(data.len())?;
            members.push(File { name: member_name(&entry.path_bytes()), bytes: data.to_vec() });
        }
    }
    Ok(members)
}

/// A zip without compression. Each member is freed as it is done.
pub(crate) fn write_zip(members: Vec<File>) -> std::result::Result<Vec<u8>, rawzip::Error> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for File { name, bytes } in members {
        let (mut entry, config) = archive.new_file(name.as_str()).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&bytes)?;
        let (_, descriptor) = writer.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()
}

pub(crate) fn write_tar(members: &[File]) -> Result<Vec<u8>> {
    let failed = |error| Problem(format!("the archive cannot be made ({error})."));
    let mut builder = tar::Builder::new(Vec::new());
    for File { name, bytes } in members {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        builder.append_data(&mut header, name, &bytes[..]).map_err(failed)?;
    }
    builder.into_inner().map_err(failed)
}
