<?xml version="1.0"?>
<!-- A biped of 46 kg with soles of 0.2 x 0.1 m, made up for the tests. Links are uniform boxes. -->
<robot name="biped">
  <link name="trunk">
    <inertial>
      <origin xyz="0 0 0.2"/>
      <mass value="24"/>
      <inertia ixx="0.68" iyy="0.58" izz="0.26" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="left_hip_yaw" type="revolute">
    <parent link="trunk"/>
    <child link="left_hip_yaw_link"/>
    <origin xyz="0 0.1 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1" upper="1" effort="200" velocity="8"/>
  </joint>
  <link name="left_hip_yaw_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00167" iyy="0.00167" izz="0.00167" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_hip_roll" type="revolute">
    <parent link="left_hip_yaw_link"/>
    <child link="left_hip_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="0.6" effort="200" velocity="8"/>
  </joint>
  <link name="left_hip_roll_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00167" iyy="0.00167" izz="0.00167" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_hip_pitch" type="revolute">
    <parent link="left_hip_roll_link"/>
    <child link="left_hip_pitch_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="0.8" effort="200" velocity="8"/>
  </joint>
  <link name="left_hip_pitch_link">
    <inertial>
      <origin xyz="0 0 -0.2"/>
      <mass value="4"/>
      <inertia ixx="0.0567" iyy="0.0567" izz="0.00667" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_knee" type="revolute">
    <parent link="left_hip_pitch_link"/>
    <child link="left_knee_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="0.2" upper="2.4" effort="200" velocity="8"/>
  </joint>
  <link name="left_knee_link">
    <inertial>
      <origin xyz="0 0 -0.2"/>
      <mass value="3"/>
      <inertia ixx="0.0416" iyy="0.0416" izz="0.0032" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_ankle_pitch" type="revolute">
    <parent link="left_knee_link"/>
    <child link="left_ankle_pitch_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.2" upper="0.8" effort="200" velocity="8"/>
  </joint>
  <link name="left_ankle_pitch_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" iyy="0.0003" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_ankle_roll" type="revolute">
    <parent link="left_ankle_pitch_link"/>
    <child link="left_ankle_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="0.6" effort="200" velocity="8"/>
  </joint>
  <link name="left_ankle_roll_link">
    <inertial>
      <origin xyz="0 0 -0.04"/>
      <mass value="1.5"/>
      <inertia ixx="0.00205" iyy="0.0058" izz="0.00625" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="left_sole_joint" type="fixed">
    <parent link="left_ankle_roll_link"/>
    <child link="left_sole"/>
    <origin xyz="0 0 -0.08"/>
  </joint>
  <link name="left_sole"/>

  <joint name="right_hip_yaw" type="revolute">
    <parent link="trunk"/>
    <child link="right_hip_yaw_link"/>
    <origin xyz="0 -0.1 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1" upper="1" effort="200" velocity="8"/>
  </joint>
  <link name="right_hip_yaw_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00167" iyy="0.00167" izz="0.00167" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_hip_roll" type="revolute">
    <parent link="right_hip_yaw_link"/>
    <child link="right_hip_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="0.6" effort="200" velocity="8"/>
  </joint>
  <link name="right_hip_roll_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00167" iyy="0.00167" izz="0.00167" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_hip_pitch" type="revolute">
    <parent link="right_hip_roll_link"/>
    <child link="right_hip_pitch_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="0.8" effort="200" velocity="8"/>
  </joint>
  <link name="right_hip_pitch_link">
    <inertial>
      <origin xyz="0 0 -0.2"/>
      <mass value="4"/>
      <inertia ixx="0.0567" iyy="0.0567" izz="0.00667" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_knee" type="revolute">
    <parent link="right_hip_pitch_link"/>
    <child link="right_knee_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="0.2" upper="2.4" effort="200" velocity="8"/>
  </joint>
  <link name="right_knee_link">
    <inertial>
      <origin xyz="0 0 -0.2"/>
      <mass value="3"/>
      <inertia ixx="0.0416" iyy="0.0416" izz="0.0032" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_ankle_pitch" type="revolute">
    <parent link="right_knee_link"/>
    <child link="right_ankle_pitch_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.2" upper="0.8" effort="200" velocity="8"/>
  </joint>
  <link name="right_ankle_pitch_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" iyy="0.0003" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_ankle_roll" type="revolute">
    <parent link="right_ankle_pitch_link"/>
    <child link="right_ankle_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="0.6" effort="200" velocity="8"/>
  </joint>
  <link name="right_ankle_roll_link">
    <inertial>
      <origin xyz="0 0 -0.04"/>
      <mass value="1.5"/>
      <inertia ixx="0.00205" iyy="0.0058" izz="0.00625" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="right_sole_joint" type="fixed">
    <parent link="right_ankle_roll_link"/>
    <child link="right_sole"/>
    <origin xyz="0 0 -0.08"/>
  </joint>
  <link name="right_sole"/>
</robot>
