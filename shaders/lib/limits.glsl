// The most that a half float holds: infinity would turn into NaN when blended.
#define LARGEST_HALF 65504.0
