<?xml version="1.0"?>
<!-- A thumb and an index finger that bend in a level plane (Robotics 2010, chapter 7). The ranges,
     speeds, torques and the coupling of the last two joints are the book's. The rest is made up,
     and the inertias include the geared motors. -->
<robot name="two-fingers">
  <link name="palm"/>

  <joint name="thumb_1" type="revolute">
    <parent link="palm"/>
    <child link="thumb_knuckle"/>
    <origin xyz="0 -0.06 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.1745" upper="0.1745" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="thumb_knuckle">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.01"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="thumb_2" type="revolute">
    <parent link="thumb_knuckle"/>
    <child link="thumb_proximal"/>
    <origin xyz="0 0 0" rpy="0 0 -0.7"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="thumb_proximal">
    <inertial>
      <origin xyz="0.025 0 0"/>
      <mass value="0.03"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="thumb_3" type="revolute">
    <parent link="thumb_proximal"/>
    <child link="thumb_middle"/>
    <origin xyz="0.05 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="thumb_middle">
    <inertial>
      <origin xyz="0.0175 0 0"/>
      <mass value="0.02"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="thumb_4" type="revolute">
    <parent link="thumb_middle"/>
    <child link="thumb_distal"/>
    <origin xyz="0.035 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <mimic joint="thumb_3"/>
  </joint>
  <link name="thumb_distal">
    <inertial>
      <origin xyz="0.0125 0 0"/>
      <mass value="0.015"/>
      <inertia ixx="1e-05" iyy="1e-05" izz="1e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="thumb_pad" type="fixed">
    <parent link="thumb_distal"/>
    <child link="thumb"/>
    <origin xyz="0.025 0 0"/>
  </joint>
  <link name="thumb">
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.01" length="0.02"/></geometry>
    </collision>
  </link>

  <joint name="index_1" type="revolute">
    <parent link="palm"/>
    <child link="index_knuckle"/>
    <origin xyz="0 0.06 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.1745" upper="0.1745" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="index_knuckle">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.01"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="index_2" type="revolute">
    <parent link="index_knuckle"/>
    <child link="index_proximal"/>
    <origin xyz="0 0 0" rpy="0 0 0.7"/>
    <axis xyz="0 0 -1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="index_proximal">
    <inertial>
      <origin xyz="0.025 0 0"/>
      <mass value="0.03"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="index_3" type="revolute">
    <parent link="index_proximal"/>
    <child link="index_middle"/>
    <origin xyz="0.05 0 0"/>
    <axis xyz="0 0 -1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <dynamics damping="0.002" friction="0.001"/>
  </joint>
  <link name="index_middle">
    <inertial>
      <origin xyz="0.0175 0 0"/>
      <mass value="0.02"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="index_4" type="revolute">
    <parent link="index_middle"/>
    <child link="index_distal"/>
    <origin xyz="0.035 0 0"/>
    <axis xyz="0 0 -1"/>
    <limit lower="0" upper="1.5708" effort="0.11" velocity="3.04"/>
    <mimic joint="index_3"/>
  </joint>
  <link name="index_distal">
    <inertial>
      <origin xyz="0.0125 0 0"/>
      <mass value="0.015"/>
      <inertia ixx="1e-05" iyy="1e-05" izz="1e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="index_pad" type="fixed">
    <parent link="index_distal"/>
    <child link="index"/>
    <origin xyz="0.025 0 0"/>
  </joint>
  <link name="index">
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.01" length="0.02"/></geometry>
    </collision>
  </link>
</robot>
