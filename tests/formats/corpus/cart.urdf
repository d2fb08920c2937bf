<!DOCTYPE robot [<!ENTITY e "0 0 1">]>
<robot name="cart">
  <xacro:m/>
  <link name="a"/>
  <link name="b"><visual><![CDATA[<!--]]></visual></link>
  <joint name="j" type="planar">
    <parent link="a"/><child link="b"/><axis xyz="&e;"/><limit lower="-1" upper="1"/>
  </joint>
</robot>
