// The entry point of every kernel. An invocation marches along one segment of one line.
// The words in double braces are filled in for each kernel by src/backends/webgpu/emit-wgsl.ts.

// The part of the kernel's box that one dispatch covers.
struct Part {
  start: vec4<i32>,
  end: vec4<i32>,
  // How many segments or lines there are along each axis.
  count: vec4<u32>,
  // A batch of grids with four axes has a fifth.
  fifth_start: i32,
  fifth_count: u32,
  segment: i32,
  // A zero that the compiler cannot know.
  zero: u32,
  // The position in each buffer at which its binding starts.
  bound_from: array<vec4<i32>, 4>,
}

@group(0) @binding(0) var<uniform> part: Part;
{{bindings}}
{{library}}

const WORKGROUP = 64u;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
  const AXIS = {{axis}};
  // The first axis varies fastest from one invocation to the next, as it does in memory.
  let item = id.x + id.y * groups.x * WORKGROUP;
  let row = item / part.count.x;
  let plane = row / part.count.y;
  let volume = plane / part.count.z;
  let copy = volume / part.count.w;
  if (copy >= part.fifth_count) {
    return;
  }
  let fifth = part.fifth_start + i32(copy);
  var at = vec4<i32>(vec4(item - row * part.count.x, row - plane * part.count.y, plane - volume * part.count.z, volume - copy * part.count.w));
  at[AXIS] *= part.segment;
  at += part.start;
  let first = at[AXIS];
  let end = min(at[AXIS] + part.segment, part.end[AXIS]);
{{setup}}
  for (at[AXIS] -= {{prologue}}; at[AXIS] < end; at[AXIS]++) {
{{body}}
  }
  at[AXIS] = (end - 1) / part.segment;
{{totals}}
}
