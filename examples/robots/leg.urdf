<?xml version="1.0"?>
<!-- The leg of a person of 70 kg, seen from the side, made up for libmanip. At q = 0 it stands
     straight and faces +x. Flexion of the hip and the knee, and lifting the toes, count positive. -->
<robot name="leg">
  <link name="pelvis"/>

  <joint name="hip" type="revolute">
    <parent link="pelvis"/>
    <child link="thigh"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.5" upper="2" effort="150" velocity="6"/>
  </joint>
  <link name="thigh">
    <inertial>
      <origin xyz="0 0 -0.19"/>
      <mass value="7"/>
      <inertia ixx="0.13" iyy="0.13" izz="0.03" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="knee" type="revolute">
    <parent link="thigh"/>
    <child link="shank"/>
    <origin xyz="0 0 -0.43"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.3" effort="150" velocity="8"/>
  </joint>
  <link name="shank">
    <inertial>
      <origin xyz="0 0 -0.19"/>
      <mass value="3.3"/>
      <inertia ixx="0.055" iyy="0.055" izz="0.006" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="ankle" type="revolute">
    <parent link="shank"/>
    <child link="foot"/>
    <origin xyz="0 0 -0.43"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.8" upper="0.5" effort="150" velocity="8"/>
  </joint>
  <link name="foot">
    <inertial>
      <origin xyz="0.05 0 -0.04"/>
      <mass value="1"/>
      <inertia ixx="0.001" iyy="0.005" izz="0.005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="toes_mount" type="fixed">
    <parent link="foot"/>
    <child link="toes"/>
    <origin xyz="0.18 0 -0.07"/>
  </joint>
  <link name="toes"/>
</robot>
