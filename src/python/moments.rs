//! Lists of dates, datetimes and ISO text as counts since 1970.
//!
//! The stable ABI does not show the fields of a `datetime`, so each is subtracted from the epoch:
//! that is one call into C, and it also takes the zone's offset off.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::lists::{collect, each};
use super::network::Array;

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const MICROSECONDS: i64 = 1_000_000;
const DAY: i64 = 86_400;
/// Stands for the offset of a text that has none.
const NO_OFFSET: i32 = i32::MIN;

/// `moment - epoch` as the standard library computes it, also for a subclass with its own rules.
fn since<'py>(epoch: &Bound<'py, PyAny>, moment: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if moment.get_type_ptr() == epoch.get_type_ptr() {
        moment.sub(epoch)
    } else {
        let subtract = intern!(epoch.py(), "__sub__");
        epoch.get_type().call_method1(subtract, (moment, epoch))
    }
}

#[pyfunction]
pub(super) fn days<'py>(
    dates: &Bound<'py, PyList>,
    epoch: &Bound<'py, PyAny>,
) -> PyResult<Array<'py, i64>> {
    let days = intern!(dates.py(), "days");
    collect(dates, |date| since(epoch, date)?.getattr(days)?.extract())
}

#[pyfunction]
pub(super) fn microseconds<'py>(
    moments: &Bound<'py, PyList>,
    epoch: &Bound<'py, PyAny>,
) -> PyResult<Array<'py, i64>> {
    let py = moments.py();
    let (days, seconds) = (intern!(py, "days"), intern!(py, "seconds"));
    let microseconds = intern!(py, "microseconds");
    collect(moments, |moment| {
        let span = since(epoch, moment)?;
        let part = |name| span.getattr(name)?.extract::<i64>();
        Ok((part(days)? * DAY + part(seconds)?) * MICROSECONDS + part(microseconds)?)
    })
}

#[pyfunction]
pub(super) fn all_in_zone(moments: &Bound<'_, PyList>, zone: &Bound<'_, PyAny>) -> PyResult<bool> {
    let (tzinfo, name) = (intern!(zone.py(), "tzinfo"), zone.str()?);
    let mut shared = true;
    each(moments, |_, moment| {
        if shared {
            // pytz has one object for a zone's summer and another for its winter, of one name.
            let other = moment.getattr(tzinfo)?;
            shared = other.is(zone) || other.eq(zone)? || other.str()?.as_any().eq(&name)?;
        }
        Ok(())
    })?;
    Ok(shared)
}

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
        let time = time.unwrap_or(Time::midnight());
        let midnight = date.duration_since(EPOCH.date()).as_secs();
        let clock = time.duration_since(Time::midnight());
        let seconds = midnight + clock.as_secs() - i64::from(offset.unwrap_or(0));
        microseconds.push(seconds * MICROSECONDS + i64::from(clock.subsec_micros()));
        nanoseconds.push(clock.subsec_nanos() % 1000);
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
