use sosiego_synth::scenery::Landscape;

/// The mean of each colour, from 0 to 255, in each of 16 by 9 patches.
fn thumbnail(landscape: Landscape) -> Vec<f64> {
    let (columns, rows) = (landscape.frame().columns(), landscape.frame().rows());
    let mut patches = vec![0.0; 16 * 9 * 3];
    for (index, pixel) in landscape.paint().chunks(4).enumerate() {
        assert_eq!(pixel[3], 255, "{} has a hole", landscape.name());
        let patch = index / columns * 9 / rows * 16 + index % columns * 16 / columns;
        for (sum, &code) in patches[3 * patch..].iter_mut().zip(&pixel[..3]) {
            *sum += f64::from(code) * 144.0 / (columns * rows) as f64;
        }
    }
    patches
}

#[test]
fn the_twenty_nature_scenes_are_whole_and_distinct() {
    let scenes: Vec<_> = Landscape::nature()
        .into_iter()
        .map(|scene| (scene.name(), thumbnail(scene)))
        .collect();
    assert_eq!(scenes.len(), 20);
    for (index, (name, one)) in scenes.iter().enumerate() {
        for (other_name, other) in &scenes[..index] {
            let apart = one
                .iter()
                .zip(other)
                .map(|(a, b)| (a - b).abs())
                .sum::<f64>()
                / one.len() as f64;
            // A twentieth of the range, averaged over the whole picture, is plain at a glance.
            assert!(
                apart > 255.0 / 20.0,
                "{name} and {other_name} differ by {apart}"
            );
        }
    }
}

#[test]
fn the_fear_scenes_are_dark() {
    for scene in Landscape::dread() {
        let patches = thumbnail(scene);
        assert!(
            patches.iter().sum::<f64>() / (patches.len() as f64) < 255.0 / 4.0,
            "{}",
            scene.name()
        );
    }
}
