when_ready! {
    /// Items in a macro are items.
    pub fn start(level: u8) -> Result<u8, Error> {
        assert!(level.is_power_of_two() && level < limit(), "odd: {level}");
        let sizes = vec![level + 1; count(level)];
        Ok(try!(open(sizes, str![["a"]])))
    }

    struct Oven {
        lamp: bool = true,
        fans: Fans = Fans::Exactly(1),
    }
}

choose! {
    if #[cfg(unix)] {
        use std::os::unix::fs::PermissionsExt;
    } else {
        fn mode(job: Box<dyn 'static + Send>) {}
    }
}

unsafe extern "C" {
    pub safe fn sqrt(x: f64) -> f64;
    pub unsafe static ERRNO: i32;
}

fn fields(point: Point) -> impl Sized + use<> {
    let Point { x, #[cfg(deep)] z, .. } = point;
    thread_local!(static SEEN: Cell<u8> = Cell::new(0););
    approximately!(x ~ z)
}

const trait Zero {}
impl<T: ~const Zero> const Zero for Wrapper<T> {}
