//! A peak between samples.

/// The offset and height of the top of the parabola through three points.
pub(crate) fn vertex([before, top, after]: [f64; 3]) -> (f64, f64) {
    let bend = before - 2.0 * top + after;
    if bend >= 0.0 {
        return (0.0, top);
    }
    let offset = (0.5 * (before - after) / bend).clamp(-1.0, 1.0);
    (
        offset,
        top + 0.5 * offset * (after - before + offset * bend),
    )
}
