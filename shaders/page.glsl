uniform MaterialPage u_page;

// As in drawing/snapshot/materials.py.
#define PAGE_SIZE 64

#define MATERIAL_AT(index) u_page.materials[int(index) % PAGE_SIZE]
