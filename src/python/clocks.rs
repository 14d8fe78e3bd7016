//! Lists of dates and datetimes as counts since 1970.
//!
//! The stable ABI offers their fields only as attributes, which takes longer for a million than
//! igraph needs to list the edges. So the fields are read where CPython's `datetime.h` has them,
//! once a probe has shown that this interpreter keeps them there.

use jiff::civil::{DateTime, Time};
use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};
use pyo3::{ffi, intern};

use super::lists::each;
use super::network::Array;

/// Where the flag for a `tzinfo` is, followed by the fields: after the header and a cached hash.
const FLAG: usize = size_of::<ffi::PyObject>() + size_of::<ffi::Py_hash_t>();

#[derive(Debug, Default, PartialEq)]
struct Fields {
    date: (i16, i8, i8),
    /// Hour, minute, second and microsecond.
    time: (i8, i8, i8, i32),
    has_zone: bool,
}

#[pyfunction]
pub(super) fn clocks<'py>(
    moments: &Bound<'py, PyList>,
) -> PyResult<(Array<'py, i64>, Array<'py, bool>)> {
    let py = moments.py();
    let reader = Reader::new(py)?;
    let mut clocks = Vec::with_capacity(moments.len());
    let mut have_zones = Vec::with_capacity(moments.len());
    each(moments, |_, moment| {
        let fields = reader.read(&moment)?;
        let ((year, month, day), (hour, minute, second, micro)) = (fields.date, fields.time);
        let nano = micro.saturating_mul(1000);
        let clock = DateTime::new(year, month, day, hour, minute, second, nano)
            .map_err(|error| PyValueError::new_err(format!("the time {moment}: {error}.")))?;
        clocks.push(microseconds_since_1970(clock));
        have_zones.push(fields.has_zone);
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

pub(super) fn microseconds_since_1970(clock: DateTime) -> i64 {
    let midnight = clock.date().duration_since(jiff::civil::date(1970, 1, 1));
    let time = clock.time().duration_since(Time::midnight());
    (midnight.as_secs() + time.as_secs()) * 1_000_000 + i64::from(time.subsec_micros())
}

struct Reader<'py> {
    date: Bound<'py, PyType>,
    datetime: Bound<'py, PyType>,
    /// Whether objects of exactly those two types can be read in place.
    in_place: bool,
}

impl<'py> Reader<'py> {
    fn new(py: Python<'py>) -> PyResult<Self> {
        let module = py.import("datetime")?;
        let mut reader = Self {
            date: module.getattr("date")?.cast_into()?,
            datetime: module.getattr("datetime")?.cast_into()?,
            in_place: false,
        };
        let size = |kind: &Bound<PyType>| kind.getattr("__basicsize__")?.extract::<usize>();
        if size(&reader.date)? < FLAG + 5 || size(&reader.datetime)? < FLAG + 11 {
            return Ok(reader);
        }
        let utc = module.getattr("UTC")?;
        let probes = [
            reader.date.call1((2001, 10, 23))?,
            reader.datetime.call1((2001, 10, 23, 14, 35, 56, 987_654))?,
            reader.datetime.call1((1969, 7, 21, 2, 56, 15, 1, utc))?,
        ];
        let mut in_place = true;
        for probe in &probes {
            in_place &= reader.peek(probe) == Some(reader.ask(probe)?);
        }
        reader.in_place = in_place;
        Ok(reader)
    }

    fn read(&self, moment: &Bound<'py, PyAny>) -> PyResult<Fields> {
        let peeked = self.in_place.then(|| self.peek(moment)).flatten();
        peeked.map_or_else(|| self.ask(moment), Ok)
    }

    /// The fields in memory, unless the object is of a subclass, which may have its own.
    #[allow(unsafe_code, reason = "ten times faster than `ask`")]
    fn peek(&self, moment: &Bound<'py, PyAny>) -> Option<Fields> {
        let length = match moment.get_type_ptr() {
            kind if kind == self.date.as_type_ptr() => 5,
            kind if kind == self.datetime.as_type_ptr() => 11,
            _ => return None,
        };
        let mut bytes = [0u8; 11];
        // SAFETY: `new` has checked that objects of these types reach to `FLAG + length`; a naive
        // datetime lacks only the pointer beyond that. `moment` keeps the object alive, and these
        // bytes are set when it is made and never change.
        unsafe {
            let start = moment.as_ptr().cast::<u8>().add(FLAG);
            start.copy_to_nonoverlapping(bytes.as_mut_ptr(), length);
        }
        let [flag, year @ .., month, day, hour, minute, second, a, b, c] = bytes;
        let small = u8::cast_signed;
        let micro = i32::from_be_bytes([0, a, b, c]);
        Some(Fields {
            date: (i16::from_be_bytes(year), small(month), small(day)),
            time: (small(hour), small(minute), small(second), micro),
            has_zone: flag != 0,
        })
    }

    /// The fields as attributes.
    fn ask(&self, moment: &Bound<'py, PyAny>) -> PyResult<Fields> {
        macro_rules! field {
            ($name:literal) => {
                moment.getattr(intern!(moment.py(), $name))?.extract()?
            };
        }
        let mut fields = Fields {
            date: (field!("year"), field!("month"), field!("day")),
            ..Fields::default()
        };
        if moment.is_instance(&self.datetime)? {
            let zone: Option<Bound<PyAny>> = field!("tzinfo");
            let micro = field!("microsecond");
            fields.time = (field!("hour"), field!("minute"), field!("second"), micro);
            fields.has_zone = zone.is_some();
        }
        Ok(fields)
    }
}
