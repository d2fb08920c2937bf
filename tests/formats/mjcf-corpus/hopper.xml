<!-- A free body with a ball joint, meshes of its own, and most ways to write a pose. -->
<mujoco model="hopper">
  <option gravity="0 0 -1.62"/>
  <asset>
    <mesh name="wedge" vertex="0 0 0  0.2 0 0  0 0.1 0  0 0 0.3  0.2 0.1 0.1" inertia="convex"/>
    <mesh name="tip" vertex="0 0 0  1 0 0  0 1 0  0 0 1" face="0 2 1  0 1 3  0 3 2  1 2 3"
          scale="0.1 -0.1 0.2" refpos="0.1 0 0" refquat="1 1 0 0" inertia="exact"/>
  </asset>
  <worldbody>
    <site name="pad" pos="0 0 0.1"/>
    <body name="trunk" pos="0 0 1" quat="2 0 1 0">
      <freejoint/>
      <geom type="ellipsoid" size="0.2 0.1 0.05" mass="4" zaxis="1 2 3"/>
      <geom type="mesh" mesh="wedge" contype="0" conaffinity="0" xyaxes="0 1 0 1 1 1"/>
      <body name="leg" pos="0 0 -0.1" axisangle="1 1 0 0.3">
        <joint name="hip" type="ball" pos="0 0 0.02"/>
        <geom name="tube" type="cylinder" size="0.03 0.1" shellinertia="true" density="5"/>
        <body euler="0.1 0.2 0.3">
          <joint type="slide" ref="0.1" actuatorfrcrange="-300 300"/>
          <joint axis="1 0 0"/>
          <geom type="mesh" mesh="tip" contype="0" conaffinity="0"/>
          <geom name="toe" size="0.02" contype="2" conaffinity="0"/>
          <site name="foot" fromto="0 0 0 0 0.1 -0.1" type="capsule" size="0.01"/>
        </body>
      </body>
    </body>
  </worldbody>
  <contact><pair geom1="tube" geom2="toe"/></contact>
  <equality>
    <connect site1="foot" site2="pad"/>
    <weld body1="leg" anchor="0.1 0 0"/>
  </equality>
  <compiler angle="radian" eulerseq="zYx" boundinertia="0.0001" settotalmass="8"/>
</mujoco>
