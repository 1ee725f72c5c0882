/* Which way an arrow goes when it is given only a part. */
#include "tools/marks/mark.h"

/* Two directions with a greater cosine are one. */
#define PARALLEL 0.995

static bool holds(const plate *source, const subject *whole, uint32_t part) {
    while (part != NONE && part != whole->root)
        part = source->parts.items[part].parent;
    return part != NONE;
}

/* Of the subject's pin joints or of its others, the largest that joins it to something else. Its own pins come first.
 * The result's axis points the way that the subject comes out. */
static bool main_joint(const plate *source, const subject *moved, bool is_pin, plate_joint *found) {
    double best = -1;
    for (const plate_joint *joint = source->joints.items; joint != END_OF(source->joints); joint++) {
        bool is_first = holds(source, moved, joint->part);
        if (joint->kind >= JOINT_KINDS || (joint->kind == JOINT_PIN) != is_pin ||
            is_first == holds(source, moved, joint->other))
            continue;
        double size = joint->radius * joint->length * (is_first && joint->flags & JOINT_FASTENER ? 1e6 : 1);
        if (!(size > best) || norm(widen(joint->axis)) == 0)
            continue;
        best = size;
        *found = *joint;
        found->axis = narrow(scale(unit(widen(joint->axis)), is_first ? 1 : -1));
        found->flags = is_first ? joint->flags : 0;
    }
    return best >= 0;
}

/* How the explosion takes out the subject's largest part, or zero. */
static vec3 planned_way_out(const plate *source, const subject *moved) {
    double largest = -1;
    vec3 way = {0};
    for (uint32_t *part = moved->parts.items; part != END_OF(moved->parts); part++) {
        double size = box_diagonal(bounds_of_parts(source, &(index_array){part, 1, 0}));
        if (size > largest)
            way = unit(widen(source->parts.items[*part].departure));
        largest = max(size, largest);
    }
    return way;
}

bool find_joint_axis(const plate *source, const subject *moved, bool to_turn, vec3 *way_in, vec3 *axis_point) {
    vec3 planned = planned_way_out(source, moved);
    plate_joint joint = {0};
    round_face face;
    *axis_point = v3(NAN, 0, 0);
    vec3 way_out = planned;
    if (main_joint(source, moved, true, &joint)) {
        double agreement = dot(planned, widen(joint.axis));
        bool is_parallel = fabs(agreement) > PARALLEL;
        if (to_turn || is_parallel || norm(planned) == 0)
            way_out = scale(widen(joint.axis), is_parallel && agreement < 0 && !(joint.flags & JOINT_HEAD) ? -1 : 1);
        /* A plate with four holes is pushed in its middle. */
        box3 bounds = bounds_of_parts(source, &moved->parts);
        double aside = norm(reject(sub(box_centre(bounds), widen(joint.point)), widen(joint.axis)));
        if (to_turn || ((is_parallel || norm(planned) == 0) && aside < joint.radius))
            *axis_point = widen(joint.point);
    } else if (to_turn && find_round_face(source, &moved->parts, NULL, &face)) {
        way_out = scale(face.axis, dot(planned, face.axis) < 0 ? -1 : 1);
        *axis_point = face.ends[0];
    } else if (norm(planned) == 0 && main_joint(source, moved, false, &joint)) {
        way_out = widen(joint.axis);
    }
    *way_in = scale(way_out, -1);
    return norm(way_out) > 0;
}
