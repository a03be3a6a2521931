//! Levels of service.

/// Fruin's (1971) scales of the level of service.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fruin {
    Walkways,
    Stairs,
    Queues,
}

impl Fruin {
    /// The densities at which the levels B to F begin.
    pub fn limits(self) -> [f64; 5] {
        let square_feet_a_person = match self {
            Self::Walkways => [35.0, 25.0, 15.0, 10.0, 5.0],
            Self::Stairs => [20.0, 15.0, 10.0, 7.0, 4.0],
            Self::Queues => [13.0, 10.0, 7.0, 3.0, 2.0],
        };
        square_feet_a_person.map(|area| 1.0 / (area * 0.3048 * 0.3048))
    }

    pub fn level(self, density: f64) -> char {
        char::from(b'A' + self.limits().iter().filter(|&&limit| density >= limit).count() as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_of_service_change_at_the_usual_metric_limits() {
        let levels = [0.30, 0.31, 0.44, 0.71, 0.72, 1.08, 2.15, 2.16].map(|density| Fruin::Walkways.level(density));
        assert_eq!(String::from_iter(levels), "ABCCDEEF");
    }
}
