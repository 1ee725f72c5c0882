/* The GL state that drawing starts from. burin.h lists what is changed here. */
#include "runtime/gl/renderer.h"

void reset_switches(void) {
    static const GLenum switches[] = {GL_BLEND,        GL_CULL_FACE,    GL_DEPTH_TEST,
                                      GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_POLYGON_OFFSET_FILL};
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        glDisable(switches[i]);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_LESS);
    glCullFace(GL_BACK);
    glFrontFace(GL_CCW);
    glBlendEquation(GL_FUNC_ADD);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

/* The web player has a context to itself. */
void reset_host_state(void) {
#ifndef __wasm__
    static const GLenum switches[] = {GL_FRAMEBUFFER_SRGB, GL_RASTERIZER_DISCARD, GL_PRIMITIVE_RESTART,
                                      GL_DEPTH_CLAMP,      GL_COLOR_LOGIC_OP,     GL_SAMPLE_ALPHA_TO_COVERAGE};
    static const GLenum unpacking[] = {GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_PIXELS,
                                       GL_UNPACK_SWAP_BYTES};
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        glDisable(switches[i]);
    for (GLenum plane = GL_CLIP_DISTANCE0; plane <= GL_CLIP_DISTANCE7; plane++)
        glDisable(plane);
    for (size_t i = 0; i < COUNT_OF(unpacking); i++)
        glPixelStorei(unpacking[i], 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    for (GLuint unit = 0; unit < UNIT_COUNT; unit++)
        glBindSampler(unit, 0);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glDepthRange(0, 1);
    glClearDepth(1);
    glStencilMask(~0U);
#endif
}
