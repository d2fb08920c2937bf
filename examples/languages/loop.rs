//! The control loop from Rust: an arm on a mobile base moves its tool half a metre, in simulation.
//!
//!     rustc --edition 2021 loop.rs -L "$(pkg-config --variable=libdir manip)" && ./loop arm7.urdf

use std::ffi::{c_void, CStr, CString};
use std::mem::{size_of, zeroed};
use std::os::raw::c_char;
use std::ptr::{null, null_mut};

type Handle = *mut c_void;
type Error = [c_char; 256];
const BASE_PLANAR: i32 = 1;
const AXES_ALL: u32 = 63;

// An option struct may stop after the last field that it needs; the rest take their defaults.
#[repr(C)]
struct ModelOptions {
    size: u32,
    base: i32,
}

#[link(name = "manip")]
#[rustfmt::skip]
extern "C" {
    fn manip_status_string(status: i32) -> *const c_char;
    fn manip_model_load(path: *const c_char, options: &ModelOptions, model: &mut Handle, error: &mut Error) -> i32;
    fn manip_model_nq(model: Handle) -> i32;
    fn manip_model_find_frame(model: Handle, name: *const c_char) -> i32;
    fn manip_state_create(model: Handle, options: *const c_void, state: &mut Handle, error: &mut Error) -> i32;
    fn manip_state_set(state: Handle, q: *const f64, v: *const f64) -> i32;
    fn manip_frame_pose(state: Handle, frame: i32, pose: &mut [f64; 16]) -> i32;
    fn manip_controller_create(model: Handle, options: *const c_void, controller: &mut Handle, error: &mut Error) -> i32;
    fn manip_controller_add_frame_task(controller: Handle, name: *const c_char, axes: u32, task: &mut i32, error: &mut Error) -> i32;
    fn manip_controller_set_base_limits(controller: Handle, speed: f64, acceleration: f64, angular_speed: f64, angular_acceleration: f64) -> i32;
    fn manip_controller_set_target(controller: Handle, task: i32, pose: &[f64; 16], twist: &[f64; 6], acceleration: *const f64) -> i32;
    fn manip_controller_step(controller: Handle, state: Handle, command: *mut f64) -> i32;
    fn manip_simulator_create_for_controller(controller: Handle, model: Handle, options: *const c_void, simulator: &mut Handle, error: &mut Error) -> i32;
    fn manip_simulator_step(simulator: Handle, state: Handle, command: *const f64) -> i32;
    fn manip_model_free(model: Handle);
    fn manip_state_free(state: Handle);
    fn manip_controller_free(controller: Handle);
    fn manip_simulator_free(simulator: Handle);
}

/// Frees its handle when it goes out of scope.
struct Owned(Handle, unsafe extern "C" fn(Handle));

impl Drop for Owned {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

unsafe fn check(call: impl FnOnce(&mut Error) -> i32) -> Result<(), String> {
    let mut error: Error = zeroed();
    let text = match call(&mut error) {
        0.. => return Ok(()),
        status if error[0] == 0 => manip_status_string(status),
        _ => error.as_ptr(),
    };
    Err(CStr::from_ptr(text).to_string_lossy().into_owned())
}

unsafe fn final_miss(path: &CStr) -> Result<f64, String> {
    let mut model = Owned(null_mut(), manip_model_free);
    let mut state = Owned(null_mut(), manip_state_free);
    let mut controller = Owned(null_mut(), manip_controller_free);
    let mut robot = Owned(null_mut(), manip_simulator_free);
    let size = size_of::<ModelOptions>() as u32;
    let options = ModelOptions {
        size,
        base: BASE_PLANAR,
    };
    check(|e| manip_model_load(path.as_ptr(), &options, &mut model.0, e))?;
    check(|e| manip_state_create(model.0, null(), &mut state.0, e))?;
    check(|e| manip_controller_create(model.0, null(), &mut controller.0, e))?;
    let (tool, mut task) = (b"tool\0".as_ptr().cast(), 0);
    check(|e| manip_controller_add_frame_task(controller.0, tool, AXES_ALL, &mut task, e))?;
    check(|_| manip_controller_set_base_limits(controller.0, 1.0, 2.0, 1.0, 2.0))?;
    check(|e| {
        manip_simulator_create_for_controller(controller.0, null_mut(), null(), &mut robot.0, e)
    })?;
    let frame = manip_model_find_frame(model.0, tool);

    let q = [0.0, 0.0, 0.0, 0.0, 0.5, 0.0, 1.4, 0.0, 1.24, 0.0];
    if manip_model_nq(model.0) != q.len() as i32 {
        return Err("this loop is for an arm with seven joints".into());
    }
    let (mut target, mut pose, mut command) = ([0.0; 16], [0.0; 16], [0.0; 10]);
    let twist = [0.25, 0.0, 0.0, 0.0, 0.0, 0.0];
    check(|_| manip_state_set(state.0, q.as_ptr(), null()))?;
    check(|_| manip_frame_pose(state.0, frame, &mut target))?;
    for _ in 0..2000 {
        check(|_| manip_controller_set_target(controller.0, task, &target, &twist, null()))?;
        check(|_| manip_controller_step(controller.0, state.0, command.as_mut_ptr()))?;
        check(|_| manip_simulator_step(robot.0, state.0, command.as_ptr()))?;
        target[3] += twist[0] * 0.001;
    }
    check(|_| manip_frame_pose(state.0, frame, &mut pose))?;
    Ok([3, 7, 11]
        .iter()
        .fold(0.0, |miss: f64, &i| miss.hypot(pose[i] - target[i])))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or("examples/robots/arm7.urdf".into());
    let miss = unsafe { final_miss(&CString::new(path)?) }?;
    println!("The tool ends {:.3e} mm from its target.", 1000.0 * miss);
    std::process::exit(if miss < 1e-3 { 0 } else { 1 })
}
