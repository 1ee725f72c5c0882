<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-burin-plate">
    <comment>Burin plate</comment>
    <icon name="burin-play"/>
    <magic priority="50">
      <match type="string" offset="0" value="\x89PLT\r\n\x1a\n"/>
    </magic>
    <glob pattern="*.plate"/>
  </mime-type>
</mime-info>
