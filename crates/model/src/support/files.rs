//! The one place that reads text and writes files.
//!
//! A file appears whole or not at all: it is written beside its place, synced, and renamed. A pipe or
//! a device is written into. [`super::folders`] does the same for files that belong together.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use super::digest::digest;
use super::pasted::unpasted;

/// How the name of an unfinished file or folder begins.
pub const DRAFT: &str = ".draft-";

/// The largest text that is read into memory at once.
const MAX_TEXT_BYTES: u64 = 64 << 20;

/// A file that cannot be read, written or understood.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", shown(path))]
pub struct FileError {
    pub path: PathBuf,
    pub cause: String,
}

/// A path as messages name it.
pub fn shown(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

impl FileError {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        FileError { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Attaches a path to any error.
pub trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T, FileError>;
}

impl<T, E: ToString> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, FileError> {
        self.map_err(|cause| FileError::new(path, cause))
    }
}

/// Reads UTF-8 or UTF-16 text with any line ending, as saved or as pasted. The path `-` is standard input.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).in_file(path)?)
    };
    let mut bytes = Vec::new();
    let mut capped = source.take(MAX_TEXT_BYTES + 1);
    capped.read_to_end(&mut bytes).in_file(path)?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        let cause = format!("larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20);
        return Err(FileError::new(path, cause));
    }
    decode(&bytes).map(|text| unpasted(&text)).in_file(path)
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("this is a spreadsheet or an archive, not text; save a table as CSV".to_owned());
    }
    // Every format has an ASCII character among its first two, and its zero byte shows UTF-16.
    let unmarked = match bytes {
        [0, 1..=255, ..] | [_, _, 0, 1..=255, ..] => encoding_rs::UTF_16BE,
        [1..=255, 0, ..] | [_, _, 1..=255, 0, ..] => encoding_rs::UTF_16LE,
        _ => declared_encoding(bytes).unwrap_or(encoding_rs::UTF_8),
    };
    let (text, encoding, malformed) = unmarked.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if !malformed {
        return Ok(text);
    }
    let line = 1 + text.lines().take_while(|l| !l.contains('\u{fffd}')).count();
    Err(format!("line {line} is not {} text; save the file as UTF-8", encoding.name()))
}

/// The encoding that an XML declaration names. One that could be read as ASCII is not UTF-16.
fn declared_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, after) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = after.split(['"', '\'']).nth(1)?;
    encoding_rs::Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// Parses stored JSON, after checking that its `format` and `version` fields are ours.
pub fn parse_stored<T: DeserializeOwned>(text: &str, format: &str, newest: u64) -> Result<T, String> {
    let value: serde_json::Value = serde_json::from_str(text).map_err(|e| format!("not JSON: {e}"))?;
    check_format(&value, format, newest)?;
    // Read from the text, an error names its line.
    serde_json::from_str(text).map_err(|e| e.to_string())
}

/// As [`parse_stored`], for JSON that is parsed already.
pub fn from_stored_value<T: DeserializeOwned>(
    value: &serde_json::Value,
    format: &str,
    newest: u64,
) -> Result<T, String> {
    check_format(value, format, newest)?;
    T::deserialize(value).map_err(|e| e.to_string())
}

fn check_format(value: &serde_json::Value, format: &str, newest: u64) -> Result<(), String> {
    if let Some(field) = ["format", "version"].into_iter().find(|field| value.get(field).is_none()) {
        return Err(format!("it has no field \"{field}\", so it is no {format} file"));
    }
    if value["format"] != format {
        return Err(format!("the field \"format\" is {}, not \"{format}\"", value["format"]));
    }
    match value["version"].as_u64() {
        Some(version) if (1..=newest).contains(&version) => Ok(()),
        _ => Err(format!(
            "the field \"version\" is {}; this kappasat reads {format} up to version {newest}",
            value["version"]
        )),
    }
}

/// JSON with one line for each innermost list, which keeps transition tables readable.
pub fn to_json(value: &impl Serialize) -> String {
    fn write(value: &serde_json::Value, depth: usize, out: &mut String) {
        use serde_json::Value::{Array, Object};
        let (brackets, items): (_, Vec<_>) = match value {
            Object(map) if !map.is_empty() => (['{', '}'], map.iter().map(|(k, v)| (Some(k), v)).collect()),
            Array(list) if list.iter().any(|v| v.is_object()) => {
                (['[', ']'], list.iter().map(|v| (None, v)).collect())
            }
            flat => return out.push_str(&flat.to_string()),
        };
        out.push(brackets[0]);
        for (i, (key, item)) in items.into_iter().enumerate() {
            out.push_str(if i == 0 { "\n" } else { ",\n" });
            out.push_str(&"  ".repeat(depth + 1));
            if let Some(key) = key {
                out.push_str(&format!("{}: ", serde_json::Value::from(key.as_str())));
            }
            write(item, depth + 1, out);
        }
        out.push_str(&format!("\n{}{}", "  ".repeat(depth), brackets[1]));
    }
    let mut out = String::new();
    write(&serde_json::to_value(value).expect("our records have string keys"), 0, &mut out);
    out + "\n"
}

/// A file being written, which takes its name only when finished.
pub struct AtomicFile {
    file: BufWriter<NamedTempFile>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts a draft of `path`, making its folder if need be.
    pub fn new(path: &Path) -> Result<AtomicFile, FileError> {
        let folder = make_parent(path)?;
        // Opened by hand because the default would be readable by its owner alone.
        let create = |temporary: &Path| File::create_new(temporary);
        let file = tempfile::Builder::new().prefix(DRAFT).make_in(folder, create).in_file(path)?;
        Ok(AtomicFile { file: BufWriter::with_capacity(1 << 16, file), path: path.to_owned() })
    }

    /// What has been written so far, to be read from its start.
    pub fn reopen(&mut self) -> Result<File, FileError> {
        self.file.flush().and_then(|()| self.file.get_ref().reopen()).in_file(&self.path)
    }

    fn synced(self) -> Result<(NamedTempFile, PathBuf), FileError> {
        let file = self.file.into_inner().in_file(&self.path)?;
        file.as_file().sync_all().in_file(&self.path)?;
        Ok((file, self.path))
    }

    /// Puts the file in its place, replacing what was there.
    pub fn finish(self) -> Result<(), FileError> {
        let (file, path) = self.synced()?;
        file.persist(&path).map(drop).in_file(&path)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Creates the folder that holds `path`, and returns it.
pub(super) fn make_parent(path: &Path) -> Result<&Path, FileError> {
    let folder = parent(path);
    if folder.is_file() {
        return Err(FileError::new(folder, "it is a file, where a folder is needed"));
    }
    fs::create_dir_all(folder).in_file(folder)?;
    Ok(folder)
}

/// Whether anything has this name, even a link that leads nowhere.
pub fn is_taken(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok()
}

/// Whether `path` is a pipe, a device, or an open descriptor such as `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    let Ok(metadata) = fs::metadata(path) else { return false };
    let has_descriptors = |folder: PathBuf| {
        folder.starts_with("/proc") || folder == Path::new("/dev") || folder == Path::new("/dev/fd")
    };
    !metadata.is_dir() && (!metadata.is_file() || fs::canonicalize(parent(path)).is_ok_and(has_descriptors))
}

fn write_stream(path: &Path, text: &str) -> Result<(), FileError> {
    // A second descriptor for standard output would have an offset of its own, and be overwritten.
    if is_same(path, Path::new("/dev/stdout")) {
        return io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()).in_file(path);
    }
    File::options().append(true).open(path).and_then(|mut file| file.write_all(text.as_bytes())).in_file(path)
}

/// Whether two paths name one file or folder, which need not exist yet.
pub fn is_same(first: &Path, second: &Path) -> bool {
    fn resolved(path: &Path) -> PathBuf {
        let mut resolved = fs::canonicalize(".").unwrap_or_default();
        for component in path.components() {
            match component {
                Component::ParentDir => _ = resolved.pop(),
                other => resolved.push(other),
            }
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
        }
        resolved
    }
    resolved(first) == resolved(second)
}

/// Fails if `path` could not be written, and makes no folder, since another run may be about to use it.
pub fn try_out(path: &Path) -> Result<(), FileError> {
    // Opening a pipe would wait for its reader, and closing it would end the reader's input.
    if is_stream(path) {
        return Ok(());
    }
    let is_there = |folder: &&Path| *folder == Path::new("") || is_taken(folder);
    let folder = path.ancestors().skip(1).find(is_there).unwrap_or(Path::new(""));
    if folder.is_file() && folder != parent(path) {
        return Err(FileError::new(parent(path), io::Error::from(io::ErrorKind::NotADirectory)));
    }
    for name in path.strip_prefix(folder).unwrap_or(path) {
        // A name that is too long shows only when it is looked up.
        match fs::symlink_metadata(folder.join(name)) {
            Err(error)
                if ![io::ErrorKind::NotFound, io::ErrorKind::NotADirectory].contains(&error.kind()) =>
            {
                return Err(FileError::new(path, error));
            }
            _ => {}
        }
    }
    let host = make_parent(&folder.join(DRAFT))?.to_owned();
    tempfile::Builder::new()
        .prefix(DRAFT)
        .make_in(host, |draft| File::create_new(draft))
        .map(drop)
        .in_file(path)
}

fn draft_of(path: &Path, text: &str) -> Result<AtomicFile, FileError> {
    let mut draft = AtomicFile::new(path)?;
    draft.write_all(text.as_bytes()).in_file(path)?;
    Ok(draft)
}

/// Writes `path`, replacing what was there.
pub fn write(path: &Path, text: &str) -> Result<(), FileError> {
    if is_stream(path) { write_stream(path, text) } else { draft_of(path, text)?.finish() }
}

/// `path` for the first copy, and then `NAME-2.EXT` and so on.
pub fn numbered(path: &Path, copy: usize) -> PathBuf {
    if copy == 1 {
        return path.to_owned();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{copy}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// The first of `path`, `NAME-2.EXT` and so on that nothing has.
pub(super) fn free_name(path: &Path) -> PathBuf {
    (1..).map(|copy| numbered(path, copy)).find(|place| !is_taken(place)).unwrap_or_default()
}

/// Writes `bytes` under the first of `path`, `NAME-2.EXT` and so on that is free, holds the same
/// bytes, or holds something that `may_replace` gives up. Returns the path used.
fn write_numbered(
    path: &Path,
    bytes: &[u8],
    may_replace: impl Fn(&[u8]) -> bool,
) -> Result<PathBuf, FileError> {
    let mut draft = AtomicFile::new(path)?;
    draft.write_all(bytes).in_file(path)?;
    let (mut file, _) = draft.synced()?;
    let mut copy = 1;
    loop {
        let place = numbered(path, copy);
        match file.persist_noclobber(&place) {
            Ok(_) => return Ok(place),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
            Err(other) => return Err(FileError::new(&place, other.error)),
        }
        if place.is_file()
            && let Ok(old) = fs::read(&place)
        {
            if old == bytes {
                return Ok(place);
            }
            if may_replace(&old) {
                file.persist(&place).in_file(&place)?;
                return Ok(place);
            }
        }
        copy += 1;
    }
}

/// Writes `path`, or `NAME-2.EXT` and so on if it holds something else. Returns the path used.
pub fn write_beside(path: &Path, text: &str) -> Result<PathBuf, FileError> {
    if is_stream(path) {
        return write_stream(path, text).map(|()| path.to_owned());
    }
    write_numbered(path, text.as_bytes(), |_| false)
}

/// Copies a file that is about to be replaced to `NAME-2.EXT` or the like. Returns the copy's path.
pub fn copy_beside(path: &Path) -> Result<PathBuf, FileError> {
    let bytes = fs::read(path).in_file(path)?;
    write_numbered(&free_name(path), &bytes, |_| false)
}

/// Writes a file that a later run brings up to date, such as a script or an index. Its last line is
/// a comment, between `open` and `close`, with a checksum of the rest. A file that does not fit its
/// checksum is the user's, and the new one goes beside it. Returns the path used.
pub fn write_generated(path: &Path, text: &str, [open, close]: [&str; 2]) -> Result<PathBuf, FileError> {
    let stamped = |body: &str| {
        format!(
            "{body}{open} kappasat updates this file unless it is edited: {}{close}\n",
            &digest(&body)[..16]
        )
    };
    let is_unedited = |old: &[u8]| {
        let old = String::from_utf8_lossy(old);
        let last_line = old.trim_end().rfind('\n').map_or(0, |newline| newline + 1);
        old == text || old == stamped(&old[..last_line])
    };
    write_numbered(path, stamped(text).as_bytes(), is_unedited)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_the_same_however_it_was_saved() {
        let little: Vec<u8> = "a Σ\r\nb".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff}a Σ\nb".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in ["\u{feff}a Σ\rb".as_bytes(), &little, &big] {
            assert_eq!(decode(bytes).unwrap(), "a Σ\nb");
        }
        assert!(decode(b"<?xml version='1.0' encoding='ISO-8859-1'?>caf\xe9").unwrap().ends_with("café"));
        assert!(decode(b"ok\ncaf\xe9").unwrap_err().starts_with("line 2 is not UTF-8"));
    }

    #[test]
    fn writing_beside_keeps_what_was_there() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("w.json");
        assert_eq!(write_beside(&path, "one").unwrap(), path);
        assert_eq!(write_beside(&path, "one").unwrap(), path);
        assert_eq!(write_beside(&path, "two").unwrap(), folder.path().join("w-2.json"));
        assert_eq!(read_text(&path).unwrap(), "one");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
