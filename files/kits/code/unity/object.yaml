--- !u!1 &$object
GameObject:
  serializedVersion: 6
  m_Component: $components
  m_Layer: 0
  m_Name: $name
  m_TagString: Untagged
  m_IsActive: 1
--- !u!4 &$transform
Transform:
  m_GameObject: {fileID: $object}
  m_LocalRotation: $rotation
  m_LocalPosition: $position
  m_LocalScale: {x: 1, y: 1, z: 1}
  m_Children: $children
  m_Father: {fileID: $parent}
