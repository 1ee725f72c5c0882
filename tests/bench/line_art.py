"""Run by Blender: blender -b --factory-startup -P line_art.py -- MODEL.stl. Prints the seconds that Line Art's
modifier takes over an isometric view."""

import math
import sys
import time

import bpy
from mathutils import Vector

bpy.ops.object.select_all(action="SELECT")
bpy.ops.object.delete()
bpy.ops.wm.stl_import(filepath=sys.argv[-1])
model = bpy.context.selected_objects[0]
bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY", center="BOUNDS")
model.location = (0, 0, 0)
model.scale = [10 / model.dimensions.length] * 3

eye = Vector((1, -1, 1)) * 12
bpy.ops.object.camera_add(location=eye, rotation=eye.to_track_quat("Z", "Y").to_euler())
camera = bpy.context.scene.camera = bpy.context.object
camera.data.type = "ORTHO"
camera.data.ortho_scale = 10
bpy.context.scene.render.resolution_x = bpy.context.scene.render.resolution_y = 1000

bpy.ops.object.gpencil_add(type="LRT_SCENE")
drawing = bpy.context.object
modifier = drawing.grease_pencil_modifiers[0]
modifier.crease_threshold = math.radians(150)
start = time.perf_counter()
strokes = drawing.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.layers[0].frames[0].strokes
assert len(strokes) > 0
print("seconds:", time.perf_counter() - start)
