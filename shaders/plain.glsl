// Triangles of one colour each, given in view space: the caps of a cut, and what entourage covers.
uniform vec4 u[4];

flat VARYING vec4 v_colour;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;

void main() {
    gl_Position = through(u[0], u[1], u[2], u[3], position);
    v_colour = colour;
}

#else
void main() {
    fragment = v_colour;
}
#endif
