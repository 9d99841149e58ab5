// The numbers that Python and GLSL share. The loader puts them into every shader, and Python asks
// for them with `constant`.

// The gpu module has no storage buffers, so arrays are textures of this width.
#define TABLE_WIDTH 2048
// Blender shows its overlay layer through this plain power, and not the sRGB curve.
#define OVERLAY_GAMMA 2.2
// The depth of a pixel in which nothing was drawn.
#define SKY_DEPTH 1e30
// How many pixels Blender's anti-aliasing spreads a surface over.
#define MASK_REACH 2

// Level n of a prefiltered cube has the roughness n / ROUGHEST_LEVEL.
#define ROUGHEST_LEVEL 8
#define SMALLEST_LEVEL 16
// A packed sky texel is sRGB times 2 ^ ((alpha's byte - NEUTRAL_EXPONENT) / STEPS_PER_STOP).
#define NEUTRAL_EXPONENT 128
#define STEPS_PER_STOP 8

// What is kept out of tone mapping.
#define UNMAPPED_NOTHING 0
#define UNMAPPED_STUDIO 1
#define UNMAPPED_STUDIO_AND_EMISSION 2
// A view transform's table has this many nodes a side, at log2(1 + TONE_TOE x) / TONE_STOPS.
// That puts a node on x = 1, where the Standard transform has its corner.
#define TONE_NODES 65
#define TONE_TOE 255
#define TONE_STOPS 16

#define PAGE_SIZE 64
#define MATERIAL_WORDS 16
#define PAGE_WORDS 1024
#define MOST_ATTRIBUTES 6
// Cycles tables a ramp or a curve in as many steps.
#define CURVE_STEPS 256
#define BLEND_OPAQUE 0
#define BLEND_ALPHA 1
#define BLEND_PREMULTIPLIED 2
#define BLEND_ADDITIVE 3
#define BLEND_MULTIPLY 4
#define SHADING_SOLID 0
#define SHADING_PLAIN 1
#define SHADING_SHINY 2
#define SHADING_GLASS 3
// A shadow catcher shows what is behind it. The ground is one that Blender does not draw.
#define CATCHER_OBJECT 1
#define CATCHER_GROUND 2
// Blender's Holdout: it shows what is behind it, and takes no shadow.
#define CATCHER_HOLDOUT 3
// What Solid mode paints objects with, besides their materials.
#define COLOR_SINGLE 1
#define COLOR_OBJECT 2

// Any role but 0 is an instance that Blender alone draws.
#define ROLE_LEFT_TO_BLENDER 1
#define ROLE_IN_FRONT 2
// Above the role, an instance has a bit for each collection of light linking that leaves it out.
// A half float counts exactly up to 11 bits.
#define ROLES 4
#define MOST_LINKINGS 11
// For each instance: the Object Info node's numbers, and then those of Attribute nodes.
#define INFO_TEXELS 8
// The triangles in one leaf of a BVH.
#define LEAF_SIZE 4

#define MOST_LAMPS 32
#define MOST_SKY_SOURCES 16
// The sky's sources, and then the lamps.
#define MOST_SHADOW_SOURCES 48
#define MOST_CASCADES 3
// Each cascade of the irradiance grid has GRID_WIDTH x GRID_ROWS texels in each column.
#define GRID_WIDTH 128
#define GRID_ROWS 64
#define GRID_AMBIENT 0
#define GRID_SURFACES 6
#define GRID_CLEARANCE 12
#define GRID_COLUMNS 20

#define MOST_PROBES 32
#define SHAPE_NONE 0
#define SHAPE_SPHERE 1
#define SHAPE_BOX 2

// What the surfaces that the eye sees do with their ray. The last three refract one colour each.
#define BRANCH_REFLECTED 0
#define BRANCH_REFRACTED 1
#define BRANCH_RED 2
#define BRANCH_GREEN 3
#define BRANCH_BLUE 4
// In place of a group of materials: every ray that goes on.
#define EVERY_LIVE_RAY -1

#define PEEL_FROM_FRONT 0
#define PEEL_FROM_BACK 1
#define PEEL_COUNT 2
