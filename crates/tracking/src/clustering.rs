//! Points to people (Seer 2015, section 2.1.2, steps 3 and 4).

use glam::Vec3;
use passus_scenario::Random;

use crate::rig::DetectionSettings;

/// The centres of a sample's clusters by complete linkage (eq. 2.4), cut at the shoulder width.
fn centres(sample: &[Vec3], shoulder_width: f32) -> Vec<Vec3> {
    let pairs =
        sample.iter().enumerate().flat_map(|(index, one)| sample[index + 1..].iter().map(|other| one.distance(*other)));
    let tree = kodama::linkage(&mut pairs.collect::<Vec<_>>(), sample.len(), kodama::Method::Complete);
    // The cluster that a step makes gets the next number.
    let mut sums: Vec<_> = sample.iter().map(|point| Some(point.extend(1.0))).collect();
    for step in tree.steps().iter().take_while(|step| step.dissimilarity <= shoulder_width) {
        let parts = [step.cluster1, step.cluster2].map(|number| sums[number].take().unwrap_or_default());
        sums.push(Some(parts[0] + parts[1]));
    }
    sums.into_iter().flatten().map(|sum| sum.truncate() / sum.w).collect()
}

/// For each point its cluster, unless it is too far from all, and the number of clusters.
pub fn clusters(points: &[Vec3], settings: &DetectionSettings, random: &mut Random) -> (Vec<Option<usize>>, usize) {
    // One from each of equal stretches, so that none is drawn twice.
    let taken = points.len().min(settings.sample);
    let draw = |number: usize| {
        let [start, end] = [number, number + 1].map(|own| own * points.len() / taken);
        points[start + random.bits() as usize % (end - start)]
    };
    let centres = centres(&(0..taken).map(draw).collect::<Vec<_>>(), settings.shoulder_width as f32);
    let nearest = |point: &Vec3| {
        let (mut found, mut least) = (None, (settings.assignment_radius as f32).powi(2));
        for (index, centre) in centres.iter().enumerate() {
            if centre.distance_squared(*point) < least {
                (found, least) = (Some(index), centre.distance_squared(*point));
            }
        }
        found
    };
    (points.iter().map(nearest).collect(), centres.len())
}
