--- !u!108 &$component
Light:
  m_GameObject: {fileID: $object}
  m_Enabled: 1
  serializedVersion: 10
  m_Type: 1
  m_Color: $color
  m_Intensity: $intensity
  m_Shadows:
    m_Type: 2
    m_Resolution: -1
    m_Strength: 1
    m_Bias: 0.05
    m_NormalBias: 0.4
    m_NearPlane: 0.2
  m_CullingMask:
    serializedVersion: 2
    m_Bits: 4294967295
  m_RenderingLayerMask: 1
  m_Lightmapping: 4
  m_BounceIntensity: 1
  m_UseColorTemperature: 0
