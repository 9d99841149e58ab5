// The most that a half float holds: infinity would turn into NaN when blended.
#define HALF_MAX 65504.0
