/* A step's picture: how its new parts go in, how far they stand off, their trails, and the view. */
#ifndef BURIN_STAGE_H
#define BURIN_STAGE_H

#include "tools/steps/script.h"
#include "tools/steps/ways.h"

/* A place where a new body meets one that is there before it, as assembled. */
typedef struct {
    uint32_t own, other;
    vec3 own_point, point; /* on one line along the way in */
    double width;          /* the radius of its hole, or a like measure for a seat */
    interval mouths;       /* how far from `point` along the way out the hole opens, behind and in front */
} landing;

typedef struct {
    item what;
    uint32_t assembly;  /* that it is, or NONE for a lone body */
    vec3 direction;     /* in which it stands off */
    double room;        /* how far it can */
    uint32_t tier;      /* 0 if it meets only what is built, else one more than the movers that it meets */
    uint32_t carrier;   /* the mover on which it rides, if it meets nothing that stays; else NONE */
    double gap;         /* between it and what it must get clear of */
    vec3 by_hand;       /* its offset if the style gives one, or NaN */
    size_t empty_holes; /* by which it is fastened to what is there, with screws that the model lacks */
    bool is_adrift;     /* it is joined to nothing that is there */
    bool stays;         /* it is drawn in place, as a twin of the first part */
    bool is_staggered;  /* it lies against a like one, and stands off further so that the two are seen to be two */
    ARRAY(landing) landings;
} mover;

typedef struct {
    uint32_t bodies[2];
    vec3 ends[2];
    uint32_t flags; /* as in plate_step_trail */
} stage_trail;

typedef struct {
    const script_step *step;
    index_array built;   /* bodies that are drawn and stay, among them a first one */
    index_array first;   /* those with which an assembly begins */
    ARRAY(mover) movers; /* in their order */
    index_array spares, twin_spares;
    index_array twins; /* new bodies of the copies that are not drawn */
    bool *is_shown;    /* for each body, as are the offsets */
    vec3 *offsets;
    double size; /* of all that is shown, as assembled */
    vec3 from, up;
    bool is_turned;
    ARRAY(stage_trail) trails, outlines;
    arena memory;
} stage;

typedef struct {
    workshop *shop;
    const script *source;
    ARRAY(stage) stages;
} staging;

/* Warns of parts that have no free way in. */
staging stage_script(workshop *shop, const script *source);
void free_staging(staging *staged);

/* Stages of stage_script. The last four are safe on several threads, for different steps. */
void find_movers(staging *staged);
void choose_views(staging *staged);
void find_landings(const workshop *shop, stage *own, mover *moved);
/* Gives the movers their first gaps and offsets, which suit any view. */
void stand_off(const workshop *shop, stage *own);
/* Widens the gaps until the movers and their holes show in the view, and places the spares. */
void spread_for_view(const workshop *shop, stage *own);
void draw_trails(const workshop *shop, stage *own);

/* A mover that is a screw through this one, or NONE. */
uint32_t leading_screw(const workshop *shop, const stage *own, const mover *moved);

/* What an eye sees of a stage. Each is a share from 0 to 1. */
typedef struct {
    const workshop *shop;
    const stage *own;
    vec3 eye;
    const bool *hiders; /* for each body */
} sightline;
double share_unseen(const sightline *look, const item *whole);
/* How much of it lies in front of the hiders. */
double share_covering(const sightline *look, const item *whole);
/* On the page, the mean over its trails. This is no share, but a length. */
double length_of_trail_seen(const sightline *look, const mover *moved);
/* Of the mouths of a mover's holes: those by which it goes in, or those at their far ends. */
double share_of_landings_seen(const sightline *look, const mover *moved, bool from_behind);

/* As a style has it. */
const char *vector_text(vec3 v, arena *memory);
/* Gives the plate the records that pose the steps, in place of any that it has. */
void store_staging(const staging *staged, plate *target);

#endif
