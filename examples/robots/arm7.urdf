<?xml version="1.0"?>
<!-- A seven-joint arm of 19 kg, made up for libmanip. At q = 0 it points straight up, and the
     tool is 0.92 m from the shoulder. Links are close to uniform cylinders. The tool points down,
     0.54 m ahead, at q = (0, 0.5, 0, 1.4, 0, 1.24, 0). -->
<robot name="arm7">
  <link name="mount">
    <inertial>
      <origin xyz="0 0 0.07"/>
      <mass value="3.5"/>
      <inertia ixx="0.0128" iyy="0.0122" izz="0.0142" ixy="0" ixz="0" iyz="0.0007"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.07"/>
      <geometry><cylinder radius="0.08" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="joint1" type="revolute">
    <parent link="mount"/>
    <child link="link1"/>
    <origin xyz="0 0 0.14"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.9" upper="2.9" effort="120" velocity="2.2"/>
    <dynamics damping="0.8" friction="1.2"/>
  </joint>
  <link name="link1">
    <inertial>
      <origin xyz="0 -0.01 0.1"/>
      <mass value="3.4"/>
      <inertia ixx="0.0155" iyy="0.0147" izz="0.00833" ixy="0" ixz="0" iyz="0.0004"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.09"/>
      <geometry><cylinder radius="0.065" length="0.18"/></geometry>
    </collision>
  </link>

  <joint name="joint2" type="revolute">
    <parent link="link1"/>
    <child link="link2"/>
    <origin xyz="0 0 0.18"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="120" velocity="2.2"/>
    <dynamics damping="0.8" friction="1.2"/>
  </joint>
  <link name="link2">
    <inertial>
      <origin xyz="0 0.015 0.07"/>
      <mass value="3.2"/>
      <inertia ixx="0.0163" iyy="0.0155" izz="0.00676" ixy="0" ixz="0" iyz="0.0003"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.07"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><cylinder radius="0.06" length="0.2"/></geometry>
    </collision>
  </link>

  <joint name="joint3" type="revolute">
    <parent link="link2"/>
    <child link="link3"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.9" upper="2.9" effort="70" velocity="2.4"/>
    <dynamics damping="0.5" friction="0.8"/>
  </joint>
  <link name="link3">
    <inertial>
      <origin xyz="0.005 0.01 0.12"/>
      <mass value="2.7"/>
      <inertia ixx="0.0133" iyy="0.0127" izz="0.00486" ixy="0" ixz="0" iyz="0.0002"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><cylinder radius="0.055" length="0.2"/></geometry>
    </collision>
  </link>

  <joint name="joint4" type="revolute">
    <parent link="link3"/>
    <child link="link4"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.5" upper="2.5" effort="70" velocity="2.4"/>
    <dynamics damping="0.5" friction="0.8"/>
  </joint>
  <link name="link4">
    <inertial>
      <origin xyz="0 -0.012 0.07"/>
      <mass value="2.3"/>
      <inertia ixx="0.00941" iyy="0.00894" izz="0.00348" ixy="0" ixz="0" iyz="0.0002"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.09"/>
      <geometry><cylinder radius="0.05" length="0.18"/></geometry>
    </collision>
  </link>

  <joint name="joint5" type="revolute">
    <parent link="link4"/>
    <child link="link5"/>
    <origin xyz="0 0 0.18"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.9" upper="2.9" effort="25" velocity="3"/>
    <dynamics damping="0.2" friction="0.3"/>
  </joint>
  <link name="link5">
    <inertial>
      <origin xyz="0 -0.008 0.11"/>
      <mass value="1.7"/>
      <inertia ixx="0.00673" iyy="0.00639" izz="0.00213" ixy="0" ixz="0" iyz="0.0001"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.095"/>
      <geometry><cylinder radius="0.04" length="0.19"/></geometry>
    </collision>
  </link>

  <joint name="joint6" type="revolute">
    <parent link="link5"/>
    <child link="link6"/>
    <origin xyz="0 0 0.19"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.2" upper="2.2" effort="25" velocity="3"/>
    <dynamics damping="0.2" friction="0.3"/>
  </joint>
  <link name="link6">
    <inertial>
      <origin xyz="0 0.005 0.02"/>
      <mass value="1.4"/>
      <inertia ixx="0.00256" iyy="0.00243" izz="0.00175" ixy="0" ixz="0" iyz="9e-05"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.05"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.04"/>
      <geometry><cylinder radius="0.04" length="0.08"/></geometry>
    </collision>
  </link>

  <joint name="joint7" type="revolute">
    <parent link="link6"/>
    <child link="link7"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="12" velocity="3.5"/>
    <dynamics damping="0.1" friction="0.15"/>
  </joint>
  <link name="link7">
    <inertial>
      <origin xyz="0.004 0 0.03"/>
      <mass value="0.8"/>
      <inertia ixx="0.00105" iyy="0.000994" izz="0.00144" ixy="0" ixz="0" iyz="7e-05"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.035"/>
      <geometry><cylinder radius="0.035" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="flange" type="fixed">
    <parent link="link7"/>
    <child link="tool"/>
    <origin xyz="0 0 0.07"/>
  </joint>
  <link name="tool"/>
</robot>
