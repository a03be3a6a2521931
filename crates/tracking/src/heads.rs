//! Our addition to the clean-up. Two people who touch make one cluster of shoulder width, and a tall one's shoulder
//! makes a cluster of its own. But each person has one top, with nothing higher near it.

use glam::{IVec2, Vec3, Vec3Swizzles};

/// In m.
const CELL: f32 = 0.04;

/// A shoulder is this far below the crown, and within this many times the spacing of it.
const SHOULDER: (std::ops::Range<f32>, f32) = (0.25..0.42, 1.6);
/// Two heads have at least this dip between them, and a hat has none. In m.
const DIP: f32 = 0.03;

/// The highest point of each cell that has none higher within `spacing`, and is no part of somebody with a higher one.
pub fn tops(points: &[Vec3], spacing: f32) -> Vec<Vec3> {
    let cell_of = |point: &Vec3| (point.xy() / CELL).floor().as_ivec2();
    let (Some(min), Some(max)) =
        (points.iter().map(cell_of).reduce(IVec2::min), points.iter().map(cell_of).reduce(IVec2::max))
    else {
        return Vec::new();
    };
    let size = max - min + 1;
    let index_of = |cell: IVec2| {
        (cell.cmpge(IVec2::ZERO).all() && cell.cmplt(size).all()).then(|| (cell.y * size.x + cell.x) as usize)
    };
    let mut highest = vec![Vec3::NEG_INFINITY; size.element_product() as usize];
    for (point, index) in points.iter().filter_map(|point| Some((point, index_of(cell_of(point) - min)?))) {
        if point.z > highest[index].z {
            highest[index] = *point;
        }
    }
    let reach = (spacing / CELL).ceil() as i32;
    let mut offsets: Vec<_> = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| IVec2::new(x, y))).collect();
    offsets.sort_by_key(|offset| offset.length_squared());
    let is_top = |&(index, own): &(usize, &Vec3)| {
        let mut others = offsets.iter().filter_map(|offset| index_of(cell_of(own) - min + offset));
        others.all(|other| {
            (highest[other].z, other) <= (own.z, index) || highest[other].xy().distance(own.xy()) > spacing
        })
    };
    let peaks: Vec<_> = highest.iter().enumerate().filter(|(_, own)| own.z.is_finite()).filter(is_top).collect();
    let belongs_to = |own: &Vec3, other: &Vec3| {
        let distance = own.xy().distance(other.xy());
        let mut between = (1..(distance / CELL) as u32).map(|step| own.lerp(*other, step as f32 * CELL / distance));
        (SHOULDER.0.contains(&(other.z - own.z)) && distance < SHOULDER.1 * spacing)
            || (other.z - own.z < DIP
                && distance < 3.0 * spacing
                && between
                    .all(|point| index_of(cell_of(&point) - min).is_some_and(|cell| highest[cell].z > own.z - DIP)))
    };
    let is_own = |&&(index, own): &&(usize, &Vec3)| {
        !peaks.iter().any(|&(place, other)| (other.z, place) > (own.z, index) && belongs_to(own, other))
    };
    peaks.iter().filter(is_own).map(|(_, own)| **own).collect()
}

/// Gives each point that a cluster holds to the nearest top, if that is within `radius` on the floor.
pub fn regroup(points: &[Vec3], groups: &mut [Option<usize>], tops: &[Vec3], radius: f32) {
    for (point, group) in points.iter().zip(groups) {
        let distances = tops.iter().map(|top| top.xy().distance_squared(point.xy())).enumerate();
        let nearest = distances.filter(|(_, own)| *own < radius * radius).min_by(|a, b| a.1.total_cmp(&b.1));
        *group = group.and(nearest).map(|(index, _)| index);
    }
}
