<?xml version="1.0"?>
<!-- A quadrotor of 1.2 kg, made up for libmanip. Its thrust is along z, and a ball covers its
     rotors. Load it with a floating base. -->
<robot name="quadrotor">
  <link name="body">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1.2"/>
      <inertia ixx="0.012" iyy="0.012" izz="0.022" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.3"/></geometry>
    </collision>
  </link>
</robot>
