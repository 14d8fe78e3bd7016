//! Reads ISO 8601 text, for files, data frames and the attributes of graphs alike.

use jiff::civil::{DateTime, Time};
use jiff::fmt::temporal::Pieces;

use super::{BATCH, cells, count};
use crate::{Result, Watch, memory};

/// One entry per cell in each array.
pub(crate) struct IsoTimes {
    /// What the clock shows, in seconds since 1970.
    pub seconds: Vec<i64>,
    pub nanoseconds: Vec<i32>,
    /// Seconds ahead of UTC.
    pub offset: Vec<i32>,
    /// 0 for a cell that is no ISO time, 1 for a date, 2 with a clock, 3 with an offset too.
    pub parts: Vec<u8>,
}

pub(crate) fn iso_times(column: &[u8], watch: &Watch) -> Result<IsoTimes> {
    let rows = count(column, 0);
    let mut times = IsoTimes {
        seconds: memory::filled(0, rows)?,
        nanoseconds: memory::filled(0, rows)?,
        offset: memory::filled(0, rows)?,
        parts: memory::filled(0, rows)?,
    };
    for (row, cell) in (0..rows).zip(cells(column)) {
        if row % BATCH == 0 {
            watch.check()?;
        }
        if let Some((clock, offset, parts)) = parse(cell.trim_ascii()) {
            times.seconds[row] = seconds_since_1970(clock);
            times.nanoseconds[row] = clock.subsec_nanosecond();
            times.offset[row] = offset;
            times.parts[row] = parts;
        }
    }
    Ok(times)
}

/// The whole seconds from the start of 1970 to this reading of the same clock.
pub(crate) fn seconds_since_1970(clock: DateTime) -> i64 {
    let midnight = clock.date().duration_since(jiff::civil::date(1970, 1, 1));
    midnight.as_secs() + clock.time().duration_since(Time::midnight()).as_secs()
}

/// A bare month stands for its first day.
fn parse(text: &[u8]) -> Option<(DateTime, i32, u8)> {
    if let [_, _, _, _, b'-', _, _] = text {
        return parse(&[text, b"-01"].concat());
    }
    let pieces = Pieces::parse(text).ok()?;
    let offset = pieces.to_numeric_offset().map(|offset| offset.seconds());
    if offset.is_none() && pieces.time_zone_annotation().is_some() {
        return None; // The name of the zone would be dropped in silence.
    }
    let time = pieces.time();
    let parts = 1 + u8::from(time.is_some()) + u8::from(offset.is_some());
    let clock = pieces.date().to_datetime(time.unwrap_or(Time::midnight()));
    Some((clock, offset.unwrap_or(0), parts))
}
