--- !u!215 &$component
ReflectionProbe:
  m_GameObject: {fileID: $object}
  m_Enabled: 1
  serializedVersion: 2
  m_Type: 0
  m_Mode: 2
  m_BoxSize: $size
  m_BoxOffset: {x: 0, y: 0, z: 0}
  m_IntensityMultiplier: 1
  m_BlendDistance: $blend_distance
  m_HDR: 1
  m_BoxProjection: $is_projected
  m_Importance: 1
  m_CustomBakedTexture: {fileID: 8900000, guid: $guid, type: 3}
