// For each ray, the group of the material that it has met: as three bytes, and counted from 1.

vec4 encoded_group(int group)
{
  int code = group + 1;
  return vec4(ivec4(code & 255, (code >> 8) & 255, code >> 16, 0)) / 255.0;
}

// -1 for a ray that has met nothing.
int decoded_group(vec4 bytes)
{
  return int(dot(round(bytes.rgb * 255.0), vec3(1.0, 256.0, 65536.0))) - 1;
}
