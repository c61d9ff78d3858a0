// The programs for meshes, lines, points, slices and the volume. Colours leave them premultiplied.

/** How many isosurfaces are drawn. */
export const MOST_LEVELS = 16;

const CAMERA = `
precision highp float;
precision highp sampler2D;
precision highp sampler3D;
uniform vec3 eye, right, up, back, lamp;
uniform vec2 zoom, depths, size;
uniform float parallel, focal, lift, width;
vec4 project(vec3 at) {
  at += back * lift - eye;
  float depth = -dot(at, back), share = (depth - depths.x) / (depths.y - depths.x);
  vec2 across = vec2(dot(at, right), dot(at, up)) * zoom;
  if (parallel > 0.) return vec4(across, 2. * share - 1., 1.);
  return vec4(across * focal, 2. * share * depths.y - depth, depth);
}
`;

const FRAGMENT = `${CAMERA}
// Above 0 only solid fragments are drawn, and below 0 only faint ones.
uniform float pass;
out vec4 result;
void paint(vec4 colour) {
  if (colour.a < .004 || pass * (colour.a - .98) < 0.) discard;
  result = vec4(colour.rgb * colour.a, colour.a);
}
vec3 shine(vec3 colour, vec3 normal, vec3 sight, vec3 towards) {
  float facing = max(dot(normal, towards), 0.), glint = max(dot(sight, reflect(towards, normal)), 1e-6);
  return .75 * facing * colour + .18 * sign(facing) * pow(glint, 30.);
}
vec3 lighted(vec3 colour, vec3 normal, vec3 at) {
  vec3 sight = parallel > 0. ? -back : normalize(at - eye);
  normal = normalize(faceforward(normal, sight, normal) + 1e-20 * back);
  vec3 ahead = shine(colour, normal, sight, back);
  vec3 direct = lamp == vec3(0) ? ahead : .42 * ahead + .7 * shine(colour, normal, sight, lamp);
  return min(.3 * colour + direct, 1.);
}
`;

const FIELD = `${FRAGMENT}
uniform sampler3D field, support, light;
uniform sampler2D table, fade;
uniform vec3 fieldScale, fieldOffset, supportScale, supportOffset, lightScale, lightOffset, corner, sides;
uniform float decades, cyclic, levelCount, levels[${MOST_LEVELS}];
uniform vec4 levelColours[${MOST_LEVELS}];
// The place from blended places, the place of the blended value, and the share that has a value.
vec3 fieldAt(vec3 at) {
  vec3 sum = textureLod(field, at * fieldScale + fieldOffset, 0.).rgb;
  vec2 mean = sum.rg / max(sum.b, 1e-6);
  return vec3(mean.x, decades > 0. ? .5 + log(max(mean.y, 1e-30)) / decades : mean.y, sum.b);
}
float supportAt(vec3 at) { return textureLod(support, at * supportScale + supportOffset, 0.).r; }
vec4 entry(sampler2D image, vec2 shares) {
  vec2 count = vec2(textureSize(image, 0));
  return textureLod(image, (clamp(shares, 0., 1.) * (count - 1.) + .5) / count, 0.);
}
bool isCut(vec3 at) {
  return sides != vec3(0) && all(greaterThan((at - corner) * sides + 1. - abs(sides), vec3(1e-4)));
}
`;

const VERTEX = `${CAMERA}
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colours;
layout(location = 2) in vec3 normals;
layout(location = 3) in vec2 uv;
out vec3 at, normal;
out vec4 tint;
out vec2 texel;
void main() {
  at = position, normal = normals, tint = colours, texel = uv;
  gl_Position = project(position);
  // With a margin for the soft edge.
  gl_PointSize = width + 2.;
}`;

const MESH = `${FRAGMENT}
uniform sampler2D image;
uniform vec4 colour;
uniform float lit, textured;
in vec3 at, normal;
in vec4 tint;
in vec2 texel;
void main() {
  vec4 own = colour * tint;
  vec3 level = normalize(cross(dFdx(at), dFdy(at)));
  if (lit > 0.) own.rgb = lighted(own.rgb, normal == vec3(0) ? level : normal, at);
  paint(textured > 0. ? own * texture(image, texel) : own);
}`;

const POINTS = `${FRAGMENT}
uniform vec4 colour;
uniform float mark, rim, leastCover;
in vec4 tint;
void main() {
  vec2 from = (gl_PointCoord - .5) * vec2(2, -2) * (width + 2.) / width;
  float triangle = .5 - max(from.y, .866 * abs(from.x) - .5 * from.y);
  float square = 1. - max(abs(from.x), abs(from.y));
  float inside = (mark < .5 ? 1. - length(from) : mark < 1.5 ? triangle : square) * width / 2.;
  vec4 own = colour * tint;
  bool isDark = dot(own.rgb, vec3(.3, .59, .11)) < .3;
  vec3 edge = isDark ? vec3(.42, .48, .55) : own.rgb * .22;
  float shade = pow(clamp(1. - inside / min(4.5, .34 * width), 1e-6, 1.), 1.2);
  own.rgb = mix(own.rgb, edge, rim * (isDark ? .12 : .42) * shade);
  own.rgb = mix(own.rgb, edge, min(rim * (isDark ? 2.5 : 1.), 1.) * clamp(1.3 - inside, 0., 1.));
  if (inside + .3 < leastCover) discard;
  paint(vec4(own.rgb, own.a * clamp(inside + .3, 0., 1.)));
}`;

// WebGL's own lines are one pixel wide, so each segment is a strip of two triangles.
const SEGMENT = `${CAMERA}
layout(location = 0) in vec3 start;
layout(location = 1) in vec4 startColour;
layout(location = 2) in vec3 end;
layout(location = 3) in vec4 endColour;
out vec4 tint;
void main() {
  vec4 from = project(start), to = project(end);
  vec2 along = normalize((to.xy * from.w - from.xy * to.w) * size + 1e-12);
  gl_Position = gl_VertexID < 2 ? from : to;
  tint = gl_VertexID < 2 ? startColour : endColour;
  gl_Position.xy += vec2(-along.y, along.x) * (gl_VertexID % 2 == 0 ? width : -width) / size * gl_Position.w;
}`;

const LINES = `${FRAGMENT}
uniform vec4 colour;
in vec4 tint;
void main() { paint(colour * tint); }`;

const RECTANGLE = `${CAMERA}
uniform vec3 lower, across, upward;
out vec3 at;
out vec2 shares;
void main() {
  shares = vec2(gl_VertexID % 2, gl_VertexID / 2);
  at = lower + across * shares.x + upward * shares.y;
  gl_Position = project(at);
}`;

const SLICE = `${FIELD}
uniform sampler2D isolines;
uniform vec4 outline;
uniform float isolineCount;
in vec3 at;
in vec2 shares;
float ink(float pixels, float wide) { return clamp(wide / 2. + .5 - pixels, 0., 1.); }
void main() {
  vec3 here = fieldAt(at);
  float slope = length(vec2(dFdx(here.y), dFdy(here.y))), nearest = 1e9;
  vec2 margin = min(shares, 1. - shares) / sqrt(dFdx(shares) * dFdx(shares) + dFdy(shares) * dFdy(shares));
  vec4 own = vec4(entry(table, vec2(here.y, 1)).rgb, entry(fade, vec2(supportAt(at), 0)).r * step(.5, here.z));
  if (slope > 1e-7 && own.a > .2 && (cyclic == 0. || slope < .3)) {
    for (int index = 0; index < int(isolineCount); index++) {
      nearest = min(nearest, abs(here.y - texelFetch(isolines, ivec2(index, 0), 0).r));
    }
    // On a rough field, lines at full strength would hide the colours.
    float strength = clamp(1.3 - 3. * slope * isolineCount * width, .3, 1.);
    vec3 line = dot(own.rgb, vec3(.3, .59, .11)) < .333 ? own.rgb * .7 + .3 : own.rgb * .55;
    own.rgb = mix(own.rgb, line, strength * ink(nearest / slope, width));
    for (int index = 0; index < int(levelCount); index++) {
      own.rgb = mix(own.rgb, levelColours[index].rgb, ink(abs(here.y - levels[index]) / slope, 2.5 * width));
    }
  }
  if (isCut(at)) discard;
  paint(mix(own, outline, outline.a * ink(min(margin.x, margin.y), 1.2 * width)));
}`;

const SCREEN = `${CAMERA}
void main() { gl_Position = vec4(gl_VertexID % 2 * 2 - 1, gl_VertexID / 2 * 2 - 1, 0, 1); }`;

const RAYS = `${FIELD}
uniform sampler2D solid;
uniform vec3 halves, voxel;
uniform float stride, thickness;
int levelsBelow(float place) {
  int count = 0;
  for (int index = 0; index < LEVELS; index++) count += int(levels[index] <= place);
  return count;
}
vec3 slopeAt(vec3 at) {
  // From the four corners of a tetrahedron.
  const vec2 k = vec2(1, -1);
  vec3 sum = k.xyy * fieldAt(at + k.xyy * voxel).y + k.yyx * fieldAt(at + k.yyx * voxel).y;
  return (sum + k.yxy * fieldAt(at + k.yxy * voxel).y + k.xxx * fieldAt(at + k.xxx * voxel).y) / voxel;
}
vec4 surfaceBetween(vec3 from, vec3 to, int level) {
  bool rises = fieldAt(from).y < levels[level];
  for (int halving = 0; halving < 5; halving++) {
    vec3 middle = (from + to) / 2.;
    if ((fieldAt(middle).y < levels[level]) == rises) from = middle; else to = middle;
  }
  float alpha = levelColours[level].a * entry(fade, vec2(supportAt(to), 0)).g;
  return vec4(lighted(levelColours[level].rgb, slopeAt(to), to) * alpha, alpha);
}
vec4 mediumAt(vec3 at, float place, float span) {
  vec4 own = entry(table, vec2(place, supportAt(at)));
#if SHADED
  float facing = abs(dot(normalize(slopeAt(at) + 1e-9), back));
  own.rgb = own.rgb * (.6 + .55 * facing) + .12 * pow(max(2. * facing * facing - 1., 1e-6), 24.);
#else
  float factor = textureLod(light, at * lightScale + lightOffset, 0.).r * 255. / 40.;
  own.rgb *= min(factor, 1. / max(max(own.r, own.g), max(own.b, .004)));
#endif
  return vec4(own.rgb, 1) * (1. - pow(max(1. - own.a * own.a, 1e-6), span / thickness));
}
void main() {
  vec2 across = (gl_FragCoord.xy / size * 2. - 1.) / zoom;
  vec3 offset = right * across.x + up * across.y, start = eye + offset * parallel;
  // A step of 1 along it is 1 farther in front of the eye.
  vec3 way = offset / focal * (1. - parallel) - back;
  way = mix(way, vec3(1e-9), lessThan(abs(way), vec3(1e-9)));
  vec3 enter = (-sign(way) * halves - start) / way, leave = (sign(way) * halves - start) / way;
  float stop = texelFetch(solid, ivec2(gl_FragCoord.xy), 0).r;
  stop = parallel > 0. ? mix(depths.x, depths.y, stop) : depths.x * depths.y / mix(depths.y, depths.x, stop);
  float near = max(max(enter.x, enter.y), max(enter.z, depths.x));
  float far = min(min(leave.x, leave.y), min(leave.z, stop));
  if (near >= far) discard;
  float depth = near + stride * fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(.06711056, .00583715))));
  vec3 at = start + way * near, here = fieldAt(at), previous, before;
  vec4 sum = vec4(0), peak = vec4(0);
  while (depth < far + stride && sum.a < .99) {
    // Surfaces are shaded outside this loop, since a software renderer pays even for branches not taken.
    for (bool crossed = false; !crossed && depth < far + stride && sum.a < .99; depth += stride) {
      previous = at, before = here;
      at = start + way * min(depth, far), here = fieldAt(at);
      if (isCut(at)) here.z = 0.;
#if LEVELS
      crossed = min(here.z, before.z) >= .5 && levelsBelow(here.y) != levelsBelow(before.y);
#endif
#if MAXIMUM
      vec4 own = entry(table, vec2(here.x, supportAt(at)));
      if (here.z >= .5 && own.a > peak.a) peak = own;
#elif MEDIUM
      // Short of what is solid, whose depth is not exact, or the volume behind it would speckle it.
      if (here.z >= .5 && depth + stride / 4. < far) sum += (1. - sum.a) * mediumAt(at, here.x, stride * length(way));
#endif
    }
#if LEVELS
    if (min(here.z, before.z) < .5 || (cyclic > 0. && abs(here.y - before.y) > .5)) continue;
    int first = levelsBelow(before.y), last = levelsBelow(here.y);
    for (int count = 0; count < abs(last - first); count++) {
      sum += (1. - sum.a) * surfaceBetween(previous, at, last > first ? first + count : first - count - 1);
    }
#endif
  }
  float cover = min(peak.a * 15., min(.3 + (peak.a - .02) * 3.04, 1.));
  result = vec4(peak.rgb, 1) * cover + (1. - cover) * sum;
  vec4 end = project(at);
  gl_FragDepth = sum.a < .98 ? 1. : end.z / end.w * .5 + .5;
}`;

/** Each program's vertex and fragment shader. */
export const PROGRAMS = {
  mesh: [VERTEX, MESH],
  points: [VERTEX, POINTS],
  lines: [SEGMENT, LINES],
  slice: [RECTANGLE, SLICE],
  rays: [SCREEN, RAYS],
};
