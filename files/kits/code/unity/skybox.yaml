--- !u!21 &2100000
Material:
  serializedVersion: 6
  m_ObjectHideFlags: 0
  m_Name: $name
  m_Shader: {fileID: 103, guid: 0000000000000000f000000000000000, type: 0}
  m_CustomRenderQueue: -1
  m_SavedProperties:
    serializedVersion: 3
    m_TexEnvs:
    - _Tex:
        m_Texture: {fileID: 8900000, guid: $guid, type: 3}
        m_Scale: {x: 1, y: 1}
        m_Offset: {x: 0, y: 0}
    m_Floats:
    - _Exposure: 1
    - _Rotation: 0
    m_Colors:
    - _Tint: {r: 0.5, g: 0.5, b: 0.5, a: 0.5}
