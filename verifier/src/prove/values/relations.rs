//! Linear relations with small coefficients between columns of integers, found modulo a prime.

const PRIME: i128 = (1 << 61) - 1;
const LARGEST_COEFFICIENT: i128 = 2_000;
const LARGEST_DENOMINATOR: i128 = 24;

fn inverse(n: i128) -> i128 {
    (0..61).rev().fold(1, |power, bit| {
        power * power % PRIME * if (PRIME - 2) >> bit & 1 == 1 { n } else { 1 } % PRIME
    })
}

/// For each column that earlier ones determine: columns with coefficients whose sum is zero in
/// every row, that column last.
pub fn linear_relations(rows: &[Vec<i128>]) -> Vec<Vec<(usize, i64)>> {
    let mut matrix: Vec<Vec<i128>> =
        rows.iter().map(|row| row.iter().map(|n| n.rem_euclid(PRIME)).collect()).collect();
    let mut pivots: Vec<usize> = Vec::new();
    let mut relations: Vec<Vec<(usize, i64)>> = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let rank: usize = pivots.len();
        let Some(found) = (rank..matrix.len()).find(|row| matrix[*row][column] != 0) else {
            let parts: Vec<(usize, i128)> = pivots
                .iter()
                .zip(&matrix)
                .map(|(pivot, row)| (*pivot, row[column]))
                .filter(|it| it.1 != 0)
                .collect();
            relations.extend(
                (1..=LARGEST_DENOMINATOR).find_map(|multiple| scaled(&parts, column, multiple)),
            );
            continue;
        };
        matrix.swap(rank, found);
        let factor: i128 = inverse(matrix[rank][column]);
        let pivot: Vec<i128> = matrix[rank].iter().map(|n| n * factor % PRIME).collect();
        for row in matrix.iter_mut().filter(|row| row[column] != 0) {
            let times: i128 = row[column];
            row.iter_mut()
                .zip(&pivot)
                .skip(column)
                .for_each(|(n, by)| *n = (*n - times * by).rem_euclid(PRIME));
        }
        matrix[rank] = pivot;
        pivots.push(column);
    }
    relations
}

/// `multiple * column = Σ multiple * parts`, if that makes every coefficient small.
fn scaled(parts: &[(usize, i128)], column: usize, multiple: i128) -> Option<Vec<(usize, i64)>> {
    let small = |&(position, c): &(usize, i128)| {
        let centred: i128 = (c * multiple + PRIME / 2) % PRIME - PRIME / 2;
        (centred.abs() <= LARGEST_COEFFICIENT).then_some((position, centred as i64))
    };
    parts.iter().map(small).chain([Some((column, -multiple as i64))]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_triangle_numbers() {
        let rows: Vec<Vec<i128>> =
            (-3..9).map(|i| vec![1, i, i * i, i * (i + 1) / 2, i * i * i]).collect();
        assert_eq!(linear_relations(&rows), [vec![(1, 1), (2, 1), (3, -2)]]);
    }
}
