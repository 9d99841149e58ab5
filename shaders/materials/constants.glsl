uniform MaterialPage u_page;

// As in drawing/snapshot/materials.py.
#define PAGE_SIZE 64
#define BLEND_OPAQUE 0.0
#define BLEND_PREMULTIPLIED 2.0
#define BLEND_ADDITIVE 3.0
#define BLEND_MULTIPLY 4.0
#define SHADING_SOLID 0.0
#define SHADING_SHINY 2.0

#define MATERIAL_AT(index) u_page.materials[int(index) % PAGE_SIZE]
