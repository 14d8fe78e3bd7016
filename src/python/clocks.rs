//! Lists of dates and datetimes as counts since 1970.

use jiff::civil::DateTime;
use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arrays::Array;
use super::lists::each;
use crate::cells::seconds_since_1970;

/// What each clock shows, in microseconds since 1970, and whether it has a time zone.
#[pyfunction]
pub(super) fn clocks<'py>(
    moments: &Bound<'py, PyList>,
) -> PyResult<(Array<'py, i64>, Array<'py, bool>)> {
    let py = moments.py();
    let datetime = py.import("datetime")?.getattr("datetime")?;
    let mut clocks = Vec::with_capacity(moments.len());
    let mut have_zones = Vec::with_capacity(moments.len());
    each(moments, |_, moment| {
        macro_rules! field {
            ($name:literal) => {
                moment.getattr(intern!(py, $name))?.extract()?
            };
        }
        let (mut hour, mut minute, mut second, mut microsecond) = (0, 0, 0, 0i32);
        let mut zone: Option<Bound<PyAny>> = None;
        if moment.is_instance(&datetime)? {
            (hour, minute, second) = (field!("hour"), field!("minute"), field!("second"));
            (microsecond, zone) = (field!("microsecond"), field!("tzinfo"));
        }
        let (year, month, day) = (field!("year"), field!("month"), field!("day"));
        let clock = DateTime::new(year, month, day, hour, minute, second, 0)
            .map_err(|error| PyValueError::new_err(format!("the time {moment}: {error}.")))?;
        clocks.push(seconds_since_1970(clock) * 1_000_000 + i64::from(microsecond));
        have_zones.push(zone.is_some());
        Ok(())
    })?;
    Ok((clocks.into_pyarray(py), have_zones.into_pyarray(py)))
}

#[pyfunction]
pub(super) fn all_in_zone(moments: &Bound<'_, PyList>, zone: &Bound<'_, PyAny>) -> PyResult<bool> {
    let mut shared = true;
    each(moments, |_, moment| {
        if shared {
            let other = moment.getattr(intern!(zone.py(), "tzinfo"))?;
            shared = other.is(zone) || other.eq(zone)?;
        }
        Ok(())
    })?;
    Ok(shared)
}
