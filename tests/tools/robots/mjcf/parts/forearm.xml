<mujoco>
  <body name="forearm" pos="0.42 0 0" euler="90 0 0" childclass="red">
    <!-- Its joint has no name. -->
    <joint pos="-0.02 0 0"/>
    <geom type="mesh" mesh="block" pos="0.15 0 0"/>
    <site name="tool" pos="0.3 0 0"/>
  </body>
</mujoco>
