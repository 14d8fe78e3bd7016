//! Lists of ISO 8601 text as counts since 1970.

use jiff::civil::{Date, Time};
use jiff::fmt::temporal::Pieces;
use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::clocks::microseconds_since_1970;
use super::lists::each;
use super::network::Array;

/// Stands for the offset of a text that has none.
const NO_OFFSET: i32 = i32::MIN;

/// Microseconds, the nanoseconds beyond them, offsets in seconds, and whether any text has a clock.
type Parsed<'py> = (Array<'py, i64>, Array<'py, i32>, Array<'py, i32>, bool);

#[pyfunction]
pub(super) fn iso_times<'py>(texts: &Bound<'py, PyList>) -> PyResult<Parsed<'py>> {
    let mut microseconds = Vec::with_capacity(texts.len());
    let mut nanoseconds = Vec::with_capacity(texts.len());
    let mut offsets = Vec::with_capacity(texts.len());
    let mut has_clock = false;
    each(texts, |position, text| {
        let parsed = text.cast::<PyString>()?.to_str().ok().and_then(parse);
        let (date, time, offset) = parsed.ok_or_else(|| PyValueError::new_err(position))?;
        has_clock |= time.is_some();
        let clock = date.to_datetime(time.unwrap_or(Time::midnight()));
        let ahead = i64::from(offset.unwrap_or(0)) * 1_000_000;
        microseconds.push(microseconds_since_1970(clock) - ahead);
        nanoseconds.push(clock.subsec_nanosecond() % 1000);
        offsets.push(offset.unwrap_or(NO_OFFSET));
        Ok(())
    })?;
    let py = texts.py();
    Ok((
        microseconds.into_pyarray(py),
        nanoseconds.into_pyarray(py),
        offsets.into_pyarray(py),
        has_clock,
    ))
}

/// The date, clock and offset in seconds of an ISO 8601 text. A bare month stands for its first day.
fn parse(text: &str) -> Option<(Date, Option<Time>, Option<i32>)> {
    let text = text.trim();
    if let [_, _, _, _, b'-', _, _] = text.as_bytes() {
        return parse(&format!("{text}-01"));
    }
    let pieces = Pieces::parse(text).ok()?;
    let offset = pieces.to_numeric_offset().map(|offset| offset.seconds());
    // A zone's name without an offset would be dropped in silence.
    let understood = offset.is_some() || pieces.time_zone_annotation().is_none();
    understood.then(|| (pieces.date(), pieces.time(), offset))
}
