/* Today's figures for a member in a journal of version 1.
 *
 * There the runout was the final front, and a speed was its component along x. The marks of the
 * peaks give the furthest reach, to a point of the path. They give speeds along the ground too, if
 * every member had the bed and the density that the manifest shows. */
#ifndef TALUS_SWEEP_UPGRADE_H
#define TALUS_SWEEP_UPGRADE_H

#include "sweep/shards.h"

typedef struct {
    const Manifest *manifest;
    double x[PATH_POINTS], stretch[PATH_POINTS];
    double threshold, density;
    bool open_left, has_speeds;
} Upgrade;

TalusStatus upgrade_prepare(const Manifest *manifest, Upgrade *upgrade, TalusError *error);
/* Without has_speeds, its max_speed becomes NaN, and its marks of speed mean nothing. */
void upgrade_member(const Upgrade *upgrade, Member *member);

#endif
