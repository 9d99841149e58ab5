-- Upload the six pictures in the Asset Manager, and put each one's ID in place of its 0.
-- Then run this in Studio's command bar.
local sky = Instance.new("Sky")
sky.SkyboxFt = "rbxassetid://0" -- The picture whose name ends in _ft.
sky.SkyboxBk = "rbxassetid://0" -- _bk
sky.SkyboxLf = "rbxassetid://0" -- _lf
sky.SkyboxRt = "rbxassetid://0" -- _rt
sky.SkyboxUp = "rbxassetid://0" -- _up
sky.SkyboxDn = "rbxassetid://0" -- _dn
sky.CelestialBodiesShown = false -- The pictures have their own sun.
sky.Parent = game:GetService("Lighting")
