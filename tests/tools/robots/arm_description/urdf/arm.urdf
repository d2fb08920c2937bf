<?xml version="1.0"?>
<!-- Three joints, made up for the tests. Größen in SI. -->
<robot name="arm">
  <material name="red"><color rgba="1 0 0 1"/></material>
  <link name="foot">
    <visual>
      <origin xyz="0 0 0.15"/>
      <geometry><mesh filename="../meshes/block.obj" scale="0.15 0.15 0.3"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><mesh filename="package://arm_description/meshes/block.obj" scale="0.2 0.2 0.2"/></geometry>
    </collision>
  </link>
  <joint name="pan" type="revolute">
    <parent link="foot"/>
    <child link="turret"/>
    <origin xyz="0 0 0.3"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.5" upper="2.5" effort="50" velocity="3"/>
    <dynamics damping='0.5' friction='0.5' maker="kept"/>
  </joint>
  <link name="turret">
    <inertial>
      <!-- from the CAD -->
      <origin xyz="0 0 0.05" rpy="0.3 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.01" iyy="0.012" izz="0.008" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.1" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.5" upper="1.5" effort="50" velocity="3"/>
    <dynamics damping="0.5" friction="0.5"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.2 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.004" iyy="0.03" izz="0.03" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.2 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.04" length="0.4"/></geometry>
    </visual>
  </link>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.4 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.5" upper="2.5" effort="20" velocity="3"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.15 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.001" iyy="0.008" izz="0.008" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.15 0 0"/>
      <geometry><mesh filename="../meshes/block.obj" scale="0.3 0.06 0.06"/></geometry>
      <material name="red"/>
    </visual>
    <collision>
      <origin xyz="0.15 0 0"/>
      <geometry><box size="0.3 0.08 0.08"/></geometry>
    </collision>
  </link>
  <joint name="flange" type="fixed">
    <parent link="forearm"/>
    <child link="tool"/>
    <origin xyz="0.3 0 0"/>
  </joint>
  <link name="tool"/>
  <gazebo reference="forearm"><mu1>0.2</mu1></gazebo>
</robot>
