//! What a writer needs to know before the first row.

/// What a file says before its rows.
pub struct Heading<'a> {
    pub floor_ids: &'a [String],
    /// The frames a second, if the rows will lie on frames.
    pub rate: Option<f64>,
    /// The walkable area as WKT.
    pub walkable: Option<&'a str>,
    /// Whether that is only a box around the people, for a format that must have something.
    pub is_placeholder: bool,
    /// Whether the rows get a group and a role, where the format has room for them.
    pub has_roles: bool,
}
