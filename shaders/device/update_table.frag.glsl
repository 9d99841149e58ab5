flat in vec4 v_value;
out vec4 o_value;

void main()
{
  o_value = v_value;
}
