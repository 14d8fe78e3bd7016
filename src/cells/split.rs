//! Splits delimited text into columns.
//!
//! `csv_core` reads the quoted cells. The rest is what hand-made files need: spaces around cells
//! and quotes, comment lines, line numbers, and notice of a quote that swallows rows.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::{BATCH, count};
use crate::integers::index;
use crate::{Result, Watch, memory};

/// The rows that are neither blank nor comments.
#[derive(Default)]
pub(crate) struct Rows {
    /// The line on which each row starts, from 0.
    pub line: Vec<u32>,
    /// How many cells each row has.
    pub width: Vec<u32>,
    /// How many it has without the empty ones at its end.
    pub filled: Vec<u32>,
    /// The first columns. A row too short for one has an empty cell there.
    pub columns: Vec<Vec<u8>>,
    pub comments: usize,
    /// The line of a quote that does not close where it should. Reading stopped there.
    pub open_quote: Option<u32>,
}

/// Reads the first `columns` cells of the `wanted` rows. Lines end in `\n`, and no byte is NUL.
///
/// A space as `separator` stands for any run of spaces.
pub(crate) fn split(
    text: &[u8],
    separator: u8,
    columns: usize,
    wanted: Range<usize>,
    watch: &Watch,
) -> Result<Rows> {
    let mut rows = Rows {
        columns: vec![Vec::new(); columns],
        ..Rows::default()
    };
    let mut record = Record::new(separator);
    let (mut rest, mut line, mut row) = (text, 0, 0);
    while !rest.is_empty() && row < wanted.end {
        if row % BATCH == 0 {
            watch.check()?;
        }
        if let Some(length) = comment(rest, separator) {
            rows.comments += 1;
            (rest, line) = (&rest[length..], line + 1);
            continue;
        }
        let Some((length, lines)) = record.read(rest) else {
            rows.open_quote = Some(index(line));
            break;
        };
        let width = record.cells.len();
        if let Some(last) = (0..width).rfind(|&at| !record.cell(at).is_empty()) {
            if row >= wanted.start {
                rows.push(&record, [line, width, last + 1])?;
            }
            row += 1;
        }
        (rest, line) = (&rest[length..], line + lines);
    }
    Ok(rows)
}

impl Rows {
    /// Appends a row with its line, width and filled width.
    fn push(&mut self, record: &Record, counts: [usize; 3]) -> Result<()> {
        let lists = [&mut self.line, &mut self.width, &mut self.filled];
        for (list, count) in lists.into_iter().zip(counts) {
            memory::reserve(list, 1)?;
            list.push(index(count));
        }
        for (at, column) in self.columns.iter_mut().enumerate() {
            let cell = record.cell(at);
            memory::reserve(column, cell.len() + 1)?;
            column.extend_from_slice(cell);
            column.push(0);
        }
        Ok(())
    }
}

/// The length of the first line if it is a comment. `#tag` may be a name, and `# 1,ann` a row.
fn comment(text: &[u8], separator: u8) -> Option<usize> {
    let [b'#' | b'%', next, ..] = text else {
        return None;
    };
    let line = text.split_inclusive(|&byte| byte == b'\n').next()?;
    let is_comment = match separator {
        b' ' => b" \n#%".contains(next),
        _ => !line.contains(&separator),
    };
    is_comment.then_some(line.len())
}

/// One row at a time, in buffers that are used again.
struct Record {
    reader: Reader,
    separator: u8,
    text: Vec<u8>,
    cells: Vec<Range<usize>>,
}

impl Record {
    fn new(separator: u8) -> Self {
        Self {
            reader: ReaderBuilder::new().delimiter(separator).build(),
            separator,
            text: vec![0; 256],
            cells: Vec::new(),
        }
    }

    fn cell(&self, at: usize) -> &[u8] {
        let cell = self.cells.get(at).cloned().unwrap_or_default();
        self.text[cell].trim_ascii()
    }

    /// Reads the first row of `input`. Returns its bytes and lines, or `None` at an open quote.
    fn read(&mut self, input: &[u8]) -> Option<(usize, usize)> {
        self.cells.clear();
        let (mut at, mut lines) = (0, 1);
        loop {
            at += input[at..].iter().take_while(|&&byte| byte == b' ').count();
            if matches!(input.get(at), None | Some(b'\n')) {
                if self.separator != b' ' {
                    self.cells.push(0..0);
                }
                at = input.len().min(at + 1);
                break;
            }
            let (length, last) = if input[at] == b'"' {
                let (length, last) = self.read_quoted(&input[at..]);
                lines += self.check_quotes(&input[at..at + length])?;
                (length, last)
            } else {
                self.read_plain(&input[at..])
            };
            at += length;
            if last {
                break;
            }
        }
        (lines == 1 || !self.is_several_rows(&input[..at])).then_some((at, lines))
    }

    /// Appends the first cell of `input`. Returns its bytes and whether it ends the row.
    fn read_plain(&mut self, input: &[u8]) -> (usize, bool) {
        let ends_cell = |&byte: &u8| byte == self.separator || byte == b'\n';
        let length = input.iter().position(ends_cell).unwrap_or(input.len());
        let start = self.cells.last().map_or(0, |cell| cell.end);
        self.text.resize(self.text.len().max(start + length), 0);
        self.text[start..start + length].copy_from_slice(&input[..length]);
        self.cells.push(start..start + length);
        let last = input.get(length) != Some(&self.separator);
        (input.len().min(length + 1), last)
    }

    /// The same for a cell that starts with a quote.
    fn read_quoted(&mut self, input: &[u8]) -> (usize, bool) {
        self.reader.reset();
        let start = self.cells.last().map_or(0, |cell| cell.end);
        let (mut at, mut end) = (0, start);
        let last = loop {
            let (result, read, written) =
                self.reader.read_field(&input[at..], &mut self.text[end..]);
            (at, end) = (at + read, end + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull => self.text.resize(2 * self.text.len(), 0),
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::End => break true,
            }
        };
        self.cells.push(start..end);
        (at, last)
    }

    /// Counts the line breaks in the last cell, which was typed as `raw` and starts with a quote.
    ///
    /// If its quotes do not pair up they are part of the text, as in `"Big" Joe`; but then they
    /// must not have swallowed a line break.
    fn check_quotes(&mut self, raw: &[u8]) -> Option<usize> {
        let cell = self.cells.last_mut()?;
        let breaks = count(&self.text[cell.clone()], b'\n');
        let raw = raw.strip_suffix(&[self.separator]).unwrap_or(raw);
        let raw = raw.trim_ascii_end();
        let paired = raw[1..].strip_suffix(b"\"").is_some_and(|inner| {
            let mut runs = inner.split(|&byte| byte != b'"');
            runs.all(|run| run.len() % 2 == 0)
        });
        if !paired {
            if breaks > 0 || count(raw, b'"') % 2 == 1 {
                return None;
            }
            cell.end = cell.start + raw.len();
            self.text.resize(self.text.len().max(cell.end), 0);
            self.text[cell.clone()].copy_from_slice(raw);
        }
        Some(breaks)
    }

    /// Whether each line of the row is a whole row itself, as between two ditto marks.
    fn is_several_rows(&self, raw: &[u8]) -> bool {
        let mut lines = raw.split_inclusive(|&byte| byte == b'\n');
        self.cells.len() > 1
            && lines.all(|line| count(line, self.separator) + 1 == self.cells.len())
    }
}
